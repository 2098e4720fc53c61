using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Native;

/// <summary>The system calls that .NET does not offer. Their constants are the same on x64 and Arm64.</summary>
internal static unsafe partial class Libc
{
    public const int ReadWrite = 2, NonBlocking = 0x800, CloseOnExec = 0x80000, DontWait = 0x40, RawSocket = 3;

    private const string Library = "libc";
    private const int SocketLevel = 1;

    public static SafeFileHandle OpenSocket(int family, int type, string purpose, int protocol = 0) =>
        Own(socket(family, type | CloseOnExec, protocol), $"open a socket for {purpose}");

    public static SafeFileHandle Own(int descriptor, string attempt) =>
        descriptor >= 0 ? new(descriptor, ownsHandle: true) : throw Errno.Last.Failure(attempt);

    public static void SetOption(SafeFileHandle socket, int option, int value, int level = SocketLevel) =>
        SetOption(socket, option, BitConverter.GetBytes(value), level);

    public static void SetOption(SafeFileHandle socket, int option, ReadOnlySpan<byte> value, int level = SocketLevel)
    {
        if (setsockopt(socket, level, option, value, value.Length) < 0) throw Errno.Last.Failure($"set option {option} of a socket");
    }

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int open(string path, int flags);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int access(string path, int mode);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int bind(SafeFileHandle socket, ReadOnlySpan<byte> address, int length);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint sendto(SafeFileHandle socket, ReadOnlySpan<byte> data, nint length, int flags, void* address, int size);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint sendmsg(SafeFileHandle socket, void* message, int flags);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint recvmsg(SafeFileHandle socket, void* message, int flags);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint recv(SafeFileHandle socket, Span<byte> buffer, nint length, int flags);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint read(SafeFileHandle file, Span<byte> buffer, nint length);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint write(SafeFileHandle file, in ulong value, nint length);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int ioctl(SafeFileHandle file, nuint request, void* argument);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int eventfd(uint initial, int flags);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int poll(Span<PollRequest> requests, nuint count, int timeout);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint mmap(nint address, nint length, int protection, int flags, SafeFileHandle file, long offset);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int setns(SafeFileHandle space, int type);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int unshare(int type);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int flock(SafeFileHandle file, int operation);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int mount(string source, string target, string type, nuint flags, nint data);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int umount2(string target, int flags);

    [LibraryImport(Library)]
    public static partial int munmap(nint address, nint length);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int socket(int family, int type, int protocol);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int setsockopt(SafeFileHandle socket, int level, int option, ReadOnlySpan<byte> value, int length);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct PollRequest(int Descriptor, short Wanted = 1, short Happened = 0);
}
