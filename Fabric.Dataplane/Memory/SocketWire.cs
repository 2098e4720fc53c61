namespace Fabric.Dataplane.Memory;

/// <summary>The far end of the cable that is plugged into one device of a <see cref="SocketPlatform"/>.</summary>
internal sealed class SocketWire : IDisposable
{
    private readonly FrameInbox inbox;
    private readonly FrameOutbox outbox;

    public SocketWire(string directory, int device)
    {
        inbox = new(OutOf(directory, device), frame => Received?.Invoke(frame));
        outbox = new(Into(directory, device));
    }

    /// <summary>Called on the wire's own thread with each frame that leaves the device. The callee owns the array.</summary>
    public Action<byte[]>? Received { get; set; }

    public static string Into(string directory, int device) => Path.Combine(directory, $"{device}.in");

    public static string OutOf(string directory, int device) => Path.Combine(directory, $"{device}.out");

    /// <summary>Never blocks. False if so many frames wait for the card that this one is dropped.</summary>
    public bool Send(ReadOnlySpan<byte> frame) => outbox.TrySend(frame.ToArray());

    public void Dispose()
    {
        outbox.Dispose();
        inbox.Dispose();
    }
}
