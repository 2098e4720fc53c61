using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Node.Backplane;

/// <summary>
/// Tells of a process's death on this host as it begins. Linux closes a dead process's connections only once it has freed its memory,
/// which takes the longer the larger the tables are. A robust mutex is let go before that, so a process holds one for life.
/// </summary>
internal static unsafe partial class Lifeline
{
    private const int Size = 4096, CloseOnExec = 1, ProcessShared = 1, Robust = 1, OwnerDied = 130, SmallStack = 256 << 10;

    /// <summary>Holds a lifeline of that name until this process ends. Where the system has none to give, nobody will find one.</summary>
    public static void Hold(string name)
    {
        if (!NativeLibrary.TryLoad("libc.so.6", out var libc) || !NativeLibrary.TryGetExport(libc, "pthread_mutex_consistent", out _))
            return;
        var held = new TaskCompletionSource();
        Run(() =>
        {
            using var file = new SafeFileHandle(memfd_create(name, CloseOnExec), ownsHandle: true);
            using var page = file.IsInvalid ? null : Map(file);
            var isHeld = page is not null && Take(page.SafeMemoryMappedViewHandle.DangerousGetHandle());
            if (!isHeld) file.Dispose();
            held.SetResult();
            if (isHeld) Thread.Sleep(Timeout.Infinite);
        });
        held.Task.Wait();
    }

    /// <summary>
    /// Calls <paramref name="onDeath"/>, on a thread of its own, when that process dies. False if it has no such lifeline that this one
    /// may see, as when the two are in different containers and the number is some other process's.
    /// </summary>
    public static bool Watch(int processId, string name, Action onDeath)
    {
        if (Find(processId, name) is not { } page) return false;
        Run(() =>
        {
            using (page)
            {
                // The first to wake passes the mutex on to the next.
                var mutex = page.SafeMemoryMappedViewHandle.DangerousGetHandle();
                var outcome = pthread_mutex_lock(mutex);
                if (outcome is OwnerDied) outcome = pthread_mutex_consistent(mutex);
                if (outcome is 0 && pthread_mutex_unlock(mutex) is 0) onDeath();
            }
        });
        return true;
    }

    private static void Run(ThreadStart work) => new Thread(work, SmallStack) { IsBackground = true, Name = "lifeline" }.Start();

    private static bool Take(nint mutex)
    {
        var kind = 0L;
        return pthread_mutexattr_init(&kind) is 0 && pthread_mutexattr_setpshared(&kind, ProcessShared) is 0
            && pthread_mutexattr_setrobust(&kind, Robust) is 0 && pthread_mutex_init(mutex, &kind) is 0 && pthread_mutex_lock(mutex) is 0;
    }

    private static MemoryMappedViewAccessor? Find(int processId, string name)
    {
        try
        {
            var descriptors = new DirectoryInfo($"/proc/{processId}/fd").EnumerateFiles();
            if (descriptors.FirstOrDefault(each => each.LinkTarget == $"/memfd:{name} (deleted)") is not { } found) return null;
            using var file = File.OpenHandle(found.FullName, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            return Map(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static MemoryMappedViewAccessor Map(SafeFileHandle file)
    {
        using var map = MemoryMappedFile.CreateFromFile(
            file, null, Size, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
        return map.CreateViewAccessor();
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int memfd_create(string name, int flags);

    [LibraryImport("libc")]
    private static partial int pthread_mutexattr_init(long* kind);

    [LibraryImport("libc")]
    private static partial int pthread_mutexattr_setpshared(long* kind, int sharing);

    [LibraryImport("libc")]
    private static partial int pthread_mutexattr_setrobust(long* kind, int robustness);

    [LibraryImport("libc")]
    private static partial int pthread_mutex_init(nint mutex, long* kind);

    [LibraryImport("libc")]
    private static partial int pthread_mutex_lock(nint mutex);

    [LibraryImport("libc")]
    private static partial int pthread_mutex_consistent(nint mutex);

    [LibraryImport("libc")]
    private static partial int pthread_mutex_unlock(nint mutex);
}
