using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Node.Labs.Linux;

/// <summary>The system calls that a lab needs and a line card does not.</summary>
internal static unsafe partial class SystemCalls
{
    public static void SetOption(this SafeFileHandle socket, int level, int option, ReadOnlySpan<byte> value, string attempt)
    {
        if (setsockopt(socket, level, option, value, value.Length) < 0) throw Errno.Last.Failure(attempt);
    }

    public static void SetOption(this SafeFileHandle socket, int level, int option, int value, string attempt) =>
        socket.SetOption(level, option, MemoryMarshal.AsBytes([value]), attempt);

    [LibraryImport("libc", SetLastError = true)]
    public static partial nint recvmsg(SafeFileHandle socket, MessageHeader* message, int flags);

    [LibraryImport("libc", SetLastError = true)]
    public static partial int getsockopt(SafeFileHandle socket, int level, int option, Span<uint> value, ref int length);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int setsockopt(SafeFileHandle socket, int level, int option, ReadOnlySpan<byte> value, int length);

    /// <summary>struct msghdr.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct MessageHeader(
        nint Name, int NameLength, nint Vectors, nint VectorCount, nint Control, nint ControlLength, int Flags);
}
