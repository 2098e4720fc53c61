using System.Collections.Concurrent;
using System.Net.Sockets;

namespace Fabric.Dataplane.Memory;

/// <summary>
/// A transmit queue towards one <see cref="FrameInbox"/>. The kernel holds as few as ten datagrams for a slow reader
/// (net.unix.max_dgram_qlen), so a thread waits for room where the caller would have to block or to drop.
/// </summary>
internal sealed class FrameOutbox : IDisposable
{
    private const int Capacity = 16_384;

    private readonly BlockingCollection<byte[]> queue = new(Capacity);
    private readonly UnixDomainSocketEndPoint destination;
    private readonly Lock gate = new();
    private readonly Thread thread;

    public FrameOutbox(string path)
    {
        destination = FrameInbox.EndPointOf(path);
        thread = new(Drain) { IsBackground = true, Name = "frames out" };
        thread.Start();
    }

    /// <summary>False if the queue is full or closed.</summary>
    public bool TrySend(byte[] frame)
    {
        lock (gate) return !queue.IsAddingCompleted && queue.TryAdd(frame);
    }

    /// <summary>Sends what is queued, unless the reader has stalled.</summary>
    public void Dispose()
    {
        lock (gate) queue.CompleteAdding();
        thread.Join();
    }

    private void Drain()
    {
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { SendTimeout = 250 };
        foreach (var frame in queue.GetConsumingEnumerable())
        {
            while (!TryDeliver(socket, frame))
            {
                if (queue.IsAddingCompleted) return;
            }
        }
    }

    private bool TryDeliver(Socket socket, byte[] frame)
    {
        try
        {
            socket.SendTo(frame, destination);
            return true;
        }
        catch (SocketException error)
        {
            // Anything but a full reader means that nothing is plugged in, and the frame is gone as on a real cable.
            return error.SocketErrorCode is not (SocketError.TimedOut or SocketError.WouldBlock);
        }
    }
}
