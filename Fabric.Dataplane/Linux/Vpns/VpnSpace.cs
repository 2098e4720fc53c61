using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Vpns;

/// <summary>
/// A VPN instance's network namespace. It is named as iproute2 names one, so it outlives every process,
/// and <c>ip netns exec</c> runs a ping or a routing daemon in it.
/// </summary>
internal sealed class VpnSpace : IDisposable
{
    private const string Folder = "/run/netns", Current = "/proc/thread-self/ns/net";
    private const int NetworkType = 0x4000_0000, Exclusive = 2, Detach = 2;
    private const uint Bind = 0x1000, Recursive = 0x4000, Shared = 1 << 20;

    private readonly SafeFileHandle handle;

    private VpnSpace(SafeFileHandle handle) => this.handle = handle;

    /// <summary>Differs from that of any other namespace that is still held.</summary>
    public string? Identity => Inside(() => new FileInfo(Current).LinkTarget);

    public static string NameOf(uint chassis, string vpn) => $"fabric-{chassis:x8}-{Uri.EscapeDataString(vpn)}";

    /// <summary>The VPN instances of a chassis that have one.</summary>
    public static List<string> AllOf(uint chassis) => !Directory.Exists(Folder) ? [] :
    [
        .. Directory.GetFiles(Folder, NameOf(chassis, "") + '*')
            .Select(path => Uri.UnescapeDataString(Path.GetFileName(path)[NameOf(chassis, "").Length..])),
    ];

    public static SafeFileHandle OfThisThread() => Libc.Own(Libc.open(Current, Libc.CloseOnExec), "open this network namespace");

    /// <summary>Null if there is none, or only the file of one whose mount has gone.</summary>
    public static VpnSpace? Find(uint chassis, string vpn)
    {
        if (Libc.open(PathOf(chassis, vpn), Libc.CloseOnExec) is not (>= 0 and var descriptor)) return null;
        var space = new VpnSpace(new(descriptor, ownsHandle: true));
        if (Away(() => Libc.setns(space.handle, NetworkType) == 0)) return space;
        space.Dispose();
        return null;
    }

    public static VpnSpace Open(uint chassis, string vpn)
    {
        var (path, attempt) = (PathOf(chassis, vpn), $"create the network namespace of the VPN instance {vpn}");
        using var turn = TakeTurn(attempt);
        if (Find(chassis, vpn) is { } found) return found;

        // As iproute2 does, so that the namespace is seen from every mount namespace that was made from this one.
        if (Libc.mount("", Folder, "none", Shared | Recursive, 0) < 0 && Libc.mount(Folder, Folder, "none", Bind | Recursive, 0) == 0)
            Libc.mount("", Folder, "none", Shared | Recursive, 0);
        OnFiles(attempt, () => File.WriteAllBytes(path, []));
        var error = Away(() => Libc.unshare(NetworkType) < 0 || Libc.mount(Current, path, "none", Bind, 0) < 0 ? Errno.Last : default);
        if (error is Errno.None && Find(chassis, vpn) is { } made) return made;
        OnFiles(attempt, () => File.Delete(path));
        throw error.Failure(attempt);
    }

    /// <summary>The kernel frees it when the last process lets go of it.</summary>
    public static void Remove(uint chassis, string vpn)
    {
        var attempt = $"remove the network namespace of the VPN instance {vpn}";
        using var turn = TakeTurn(attempt);
        Libc.umount2(PathOf(chassis, vpn), Detach);
        OnFiles(attempt, () => File.Delete(PathOf(chassis, vpn)));
    }

    public static void RemoveAll(uint chassis) => AllOf(chassis).ForEach(vpn => Remove(chassis, vpn));

    /// <summary>Opens a socket or sets a sysctl in it. The work must start no thread, which would stay there.</summary>
    public T Inside<T>(Func<T> work) =>
        Away(() => Libc.setns(handle, NetworkType) == 0 ? work() : throw Errno.Last.Failure("enter a VPN instance's network namespace"));

    public void Inside(Action work) => Inside(() =>
    {
        work();
        return true;
    });

    public void Dispose() => handle.Dispose();

    private static string PathOf(uint chassis, string vpn) => $"{Folder}/{NameOf(chassis, vpn)}";

    /// <summary>The lock that iproute2 takes too. Cards start an instance all at once.</summary>
    private static SafeFileHandle TakeTurn(string attempt)
    {
        OnFiles(attempt, () => Directory.CreateDirectory(Folder));
        var folder = Libc.Own(Libc.open(Folder, Libc.CloseOnExec), attempt);
        while (Libc.flock(folder, Exclusive) < 0 && Errno.Last is Errno.Interrupted) Thread.Yield();
        return folder;
    }

    private static void OnFiles(string attempt, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PlatformException($"Cannot {attempt}: {error.Message}");
        }
    }

    /// <summary>A thread that could not come back would do the public network's work in a VPN instance, so that ends the process.</summary>
    private static T Away<T>(Func<T> work)
    {
        using var home = OfThisThread();
        var before = new FileInfo(Current).LinkTarget;
        try
        {
            return work();
        }
        finally
        {
            if (Libc.setns(home, NetworkType) < 0 && new FileInfo(Current).LinkTarget != before)
                Environment.FailFast("Cannot return from a VPN instance's network namespace.");
        }
    }
}
