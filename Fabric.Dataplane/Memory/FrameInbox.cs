using System.Net.Sockets;
using System.Text;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory;

/// <summary>A Unix datagram socket in the file system, and the thread that hands on each frame that reaches it.</summary>
internal sealed class FrameInbox : IDisposable
{
    private const int LongestPath = 107;

    private readonly Socket socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
    private volatile bool disposed;

    public FrameInbox(string path, Action<byte[]> received)
    {
        try
        {
            // A killed process leaves its socket's file behind.
            File.Delete(path);
            socket.Bind(EndPointOf(path));
        }
        catch (Exception error) when (error is SocketException or IOException or UnauthorizedAccessException)
        {
            socket.Dispose();
            throw new PlatformException($"Cannot listen on {path}: {error.Message}. Use a directory that exists and can be written.");
        }

        new Thread(() => Read(received)) { IsBackground = true, Name = "frames in" }.Start();
    }

    public static UnixDomainSocketEndPoint EndPointOf(string path) => Encoding.UTF8.GetByteCount(path) <= LongestPath
        ? new(path)
        : throw new PlatformException($"The socket path {path} is longer than {LongestPath} bytes. Use a directory with a shorter name.");

    public void Dispose()
    {
        disposed = true;
        socket.Dispose();
    }

    private void Read(Action<byte[]> received)
    {
        var buffer = new byte[ushort.MaxValue];
        try
        {
            while (socket.Receive(buffer) is var length && !disposed) received(buffer[..length]);
        }
        catch (Exception error) when (disposed && error is SocketException or ObjectDisposedException)
        {
            // Closing the socket is what ends the wait.
        }
    }
}
