using Fabric.Protocols.Chassis;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Logging;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols;

/// <summary>The router at one moment, for a display to read at leisure. No collection is in any order.</summary>
internal sealed record RouterState(Instant Now, Topology Topology, ItemTable<Fact> Facts)
{
    public RouterSettings Settings => Topology.Settings;

    public IReadOnlyList<CardStatus> Cards { get; init; } = [];

    /// <summary>Why the standby MPU could not take over now without loss; null if it could.</summary>
    public string? SwitchoverRefusal { get; init; }

    /// <summary>The log buffer, oldest first.</summary>
    public IReadOnlyList<LogRecord> Log { get; init; } = [];

    public DebugSwitches Debugging { get; init; }

    /// <summary>Empty unless the display asked for <see cref="StateParts.Entries"/>.</summary>
    public IReadOnlyList<RouteEntry> Entries { get; init; } = [];

    /// <summary>Empty unless the display asked for <see cref="StateParts.Counters"/> or <see cref="StateParts.Forwarder"/>.</summary>
    public IReadOnlyList<Reading> Readings { get; init; } = [];

    /// <summary>Empty unless the display asked for <see cref="StateParts.Vpns"/>.</summary>
    public IReadOnlyList<RouterState> Vpns { get; init; } = [];

    /// <summary>Null unless the display has a <see cref="Survey"/>.</summary>
    public Findings? Findings { get; init; }
}

/// <summary>The parts of <see cref="RouterState"/> that cost something to gather.</summary>
[Flags]
internal enum StateParts
{
    None = 0,
    Entries = 1,

    /// <summary>Each line card's counter readings.</summary>
    Counters = 2,

    /// <summary>Each line card's entry readings.</summary>
    Forwarder = 4,

    /// <summary>Each line card's counts of forwarding events.</summary>
    Events = 8,

    /// <summary>The MAC addresses that each line card has learned.</summary>
    MacAddresses = 64,

    /// <summary>The steward's reading of each MSDP and BGP peer.</summary>
    Sessions = 128,

    /// <summary>The same parts of every VPN instance.</summary>
    Vpns = 256,

    /// <summary>The steward's tunnel readings.</summary>
    Tunnels = 1024,
}
