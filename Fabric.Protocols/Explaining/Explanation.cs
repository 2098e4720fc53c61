using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Explaining;

/// <summary>What <c>explain</c> answers, and its JSON.</summary>
/// <param name="Group">The group that was asked about.</param>
/// <param name="Mode">How its trees are built here.</param>
/// <param name="Rp">Its RP, if it has one.</param>
/// <param name="Verdicts">One for each source and interface.</param>
/// <param name="IsCutShort">Whether there are more sources or interfaces than are explained.</param>
/// <param name="History">The last changes to its entries, oldest first.</param>
internal sealed record Explanation(
    Address Group, TreeMode Mode, Address? Rp, IReadOnlyList<Verdict> Verdicts, bool IsCutShort, IReadOnlyList<Happening> History);

/// <summary>Why one source's packets do or do not leave by one interface.</summary>
/// <param name="Source">Unspecified if no source is known.</param>
/// <param name="Interface">Null if nothing wants the group, and no interface was named.</param>
/// <param name="Passed">What was found in order, up to the first thing in the way.</param>
/// <param name="Cause">That thing.</param>
/// <param name="Reason">The same in words; or, with nothing in the way, what was measured.</param>
/// <param name="Remedy">Lines for system view that would change it. A word in angle brackets is for the user to fill in.</param>
internal sealed record Verdict(
    Address Source, InterfaceName? Interface, IReadOnlyList<string> Passed, Cause Cause, string Reason, IReadOnlyList<string> Remedy)
{
    /// <summary>The addresses of <see cref="Interface"/>, by one of which a router downstream knows this one.</summary>
    public IReadOnlyList<Address> Addresses { get; init; } = [];

    /// <summary>Where the packets must come in.</summary>
    public InterfaceName? Incoming { get; init; }

    /// <summary>The router that they must come from; null if they come from the source itself, or from whichever router has them.</summary>
    public Address? Neighbor { get; init; }

    /// <summary>As measured at <see cref="Incoming"/>; null without an entry in the forwarder.</summary>
    public long? PacketsPerSecond { get; init; }
}

/// <summary>One change to an entry, in words. It is of a bridge, or else of the routing table.</summary>
internal sealed record Happening(TimeSpan Ago, Address Source, string? Bridge, string What);

/// <summary>The first thing in the way, and the lines that would change it.</summary>
internal sealed record Finding(Cause Cause, string Reason, params string[] Remedy);

/// <summary>docs/explain.md has a row for each.</summary>
internal enum Cause
{
    /// <summary>Nothing is in the way.</summary>
    None,
    RoutingOff,
    InterfaceDown,
    NoAddress,
    NotEnabled,
    Boundary,
    Policy,
    Version,
    NoMembership,
    NoJoin,
    Pruned,
    NotDr,
    NotDf,
    NotQuerier,
    AssertLost,
    NoRp,
    RpMismatch,
    NoRoute,
    NoPim,
    NoNeighbor,
    RpfFailure,
    NoRegister,
    NoMsdpSession,
    Ttl,
    Mtu,
    SilentSource,
    NotInVlan,
    NoQuerier,
    NoRouterPort,
    Limit,
    CardDown,
    NotProgrammed,

    /// <summary>The interface is the one that the packets come in by.</summary>
    Incoming,

    /// <summary>This device is ready, and nothing comes from the one before it.</summary>
    Upstream,

    /// <summary>A bridge floods the packets, and so has no counter that would tell whether any come.</summary>
    Flooded,

    /// <summary>Only a lab, which knows its cables, finds this.</summary>
    Cable,
}
