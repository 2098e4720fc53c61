using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Node.Terminal;

/// <summary>Addresses the sockets in a folder, by way of an open descriptor where its path is too long for a socket address.</summary>
internal sealed partial class SocketFolder(string folder) : IDisposable
{
    private const int MaxAddressBytes = 107;
    private const int CloseOnExec = 0x80000;

    private SafeFileHandle? handle;

    public static Socket NewSocket() => new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    public UnixDomainSocketEndPoint AddressOf(string name)
    {
        var path = Path.Combine(folder, name);
        if (Encoding.UTF8.GetByteCount(path) <= MaxAddressBytes) return new(path);
        handle ??= Open(folder, CloseOnExec) is >= 0 and var descriptor
            ? new(descriptor, ownsHandle: true)
            : throw new IOException($"{folder}: {Marshal.GetLastPInvokeErrorMessage()}");
        return new($"/proc/self/fd/{handle.DangerousGetHandle()}/{name}");
    }

    /// <summary>Null if nothing listens there. It never waits, not even for a stopped process whose queue is full.</summary>
    public Socket? Connect(string name)
    {
        if (!Directory.Exists(folder)) return null;
        var address = AddressOf(name);
        var socket = NewSocket();
        try
        {
            socket.Blocking = false;
            socket.Connect(address);
            socket.Blocking = true;
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            if (error.SocketErrorCode is SocketError.ConnectionRefused or SocketError.AddressNotAvailable) return null;
            throw error.SocketErrorCode is SocketError.AccessDenied
                ? new UnauthorizedAccessException($"The chassis in {folder} belongs to another user. Run this as that user.")
                : new IOException($"{Path.Combine(folder, name)}: {error.Message}", error);
        }
    }

    public void Dispose() => handle?.Dispose();

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
