namespace Fabric.Protocols.Sessions;

/// <summary>
/// Listen for a subnet. The line card keeps a machine for each router that calls from there and has no <see cref="PeerOrder"/> of
/// its own, for as long as that has a connection. Such a dynamic peer needs no MPU to come or to go.
/// </summary>
internal abstract record RangeOrder(Prefix Subnet) : Order
{
    /// <summary>How many dynamic peers a VPN instance has at most.</summary>
    public const int MaxPeers = 1024;

    /// <summary>Null while nobody is to be let in.</summary>
    public abstract Endpoint? Listening();

    /// <summary>The order of one caller's machine, which must neither connect nor listen.</summary>
    public abstract PeerOrder For(Address caller);
}

/// <summary>An event for some of a subnet's dynamic peers, whom only the line card knows.</summary>
internal interface IRangeEvent
{
    Prefix Subnet { get; }

    /// <summary>Null if this one is not meant.</summary>
    Item? For(Address caller);
}
