namespace Fabric.Protocols.Sessions;

/// <summary>One TCP connection as its machine sees it: its ends, and the bytes that wait on either side of the socket.</summary>
internal sealed class Connection(Endpoint endpoint, bool isOutgoing)
{
    /// <summary>Past this many unsent bytes there is no room.</summary>
    public const int Window = 64 << 10;

    /// <summary>Past this many the connection is ended. Only what is sent without asking for room can get so far.</summary>
    public const int MaxUnsent = 1 << 20;

    public Endpoint Endpoint => endpoint;

    /// <summary>Whether this router opened it.</summary>
    public bool IsOutgoing => isOutgoing;

    /// <summary>This router's address and both ports, once it is open.</summary>
    public (Address Local, int LocalPort, int RemotePort) Ends { get; set; }

    public bool IsOpen { get; set; }

    public bool IsClosed { get; private set; }

    public bool HasRoom => IsOpen && Unsent.Length < Window;

    public ByteQueue Unsent { get; } = new();

    /// <summary>The beginning of a message whose end has not come.</summary>
    public ByteQueue Unread { get; } = new();

    /// <summary>While it is set, it is shown each message that is sent.</summary>
    public Action<ReadOnlySpan<byte>>? Watcher { get; set; }

    public void Send(ReadOnlySpan<byte> message)
    {
        if (!IsClosed) Watcher?.Invoke(message);
        if (!IsClosed) Unsent.Add(message);
    }

    /// <summary>Nothing more is heard of it. What was sent before still goes out, if the socket has room.</summary>
    public void Close() => (IsOpen, IsClosed) = (false, true);
}
