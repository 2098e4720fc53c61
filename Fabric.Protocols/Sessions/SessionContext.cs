namespace Fabric.Protocols.Sessions;

/// <summary>
/// All that one peer's machine knows of the world, and all that it can do to it. Its user sets the time and the orders, makes sockets
/// follow <see cref="Listening"/> and <see cref="Connections"/>, and empties the output.
/// </summary>
internal sealed class SessionContext(PeerOrder order, Random random)
{
    /// <summary>A peer that opens more than this at once is refused.</summary>
    public const int MaxConnections = 4;

    public Instant Now { get; set; }

    public Random Random => random;

    public PeerOrder Order { get; set; } = order;

    /// <summary>The peer's other orders that stand.</summary>
    public ItemTable<Order> Orders { get; } = new();

    /// <summary>What the machine has published and not withdrawn.</summary>
    public ItemTable<Fact> Facts { get; } = new();

    /// <summary>While it is set, the peer's connections are accepted. Nobody else's are.</summary>
    public Endpoint? Listening { get; set; }

    public List<Connection> Connections { get; } = [];

    public List<Change> Output { get; } = [];

    /// <summary>Packets for every machine of its protocol, this one too.</summary>
    public List<CarriedPacket> Relayed { get; } = [];

    /// <summary>Frames of multicast data for the forwarder, as if they had come in Registers.</summary>
    public List<byte[]> Delivered { get; } = [];

    /// <summary>Lines for the log, which adds the protocol and the peer.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>Begins an active open, which ends in the machine's OnOpened or OnClosed unless the machine closes it first.</summary>
    public Connection Connect(Endpoint endpoint)
    {
        Connections.Add(new(endpoint, isOutgoing: true));
        return Connections[^1];
    }

    /// <summary>A fact that is already known goes no further.</summary>
    public void Publish<T>(T fact)
        where T : Fact, IPeerItem
    {
        if (Facts.Put(fact) != fact) Output.Add(new(fact));
    }

    public void Withdraw(ItemKey key)
    {
        if (Facts.Remove(key) is { } fact) Output.Add(new(fact, Removed: true));
    }

    public void Log(string notice) => Notices.Add(notice);
}
