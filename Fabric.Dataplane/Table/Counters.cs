namespace Fabric.Dataplane.Table;

/// <summary>The packets that matched an entry, and the copies that left because of it.</summary>
internal readonly record struct EntryCounters(long Packets, long Bytes, long Copies);

/// <summary>The multicast data that came in by a routed interface, and that was routed out by it, at one line card.</summary>
internal readonly record struct PortTraffic(long Received, long Sent);

/// <summary>Why the forwarder dropped a packet or a copy.</summary>
internal enum ForwarderDrop
{
    Malformed,
    NoEntry,
    TtlExpired,
    TooBig,
    PortFailed,
    PuntLimited,
    NotInVlan,
    SourceDenied,
    NoTunnel,
    Unsupported,
    UnknownVni,
}
