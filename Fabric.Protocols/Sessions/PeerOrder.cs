namespace Fabric.Protocols.Sessions;

/// <summary>A fact, an order or an event of one peer's machine. It names its protocol, and its key has no interface.</summary>
internal interface IPeerItem
{
    Address Peer { get; }
}

/// <summary>Keep a machine for this peer. Each protocol has its own kind, with the options that the machine needs.</summary>
internal abstract record PeerOrder(Address Peer) : Order, IPeerItem;
