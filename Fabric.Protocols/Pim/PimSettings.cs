using System.Collections.Immutable;

namespace Fabric.Protocols.Pim;

/// <summary>The configuration of one family's PIM.</summary>
internal sealed record PimSettings
{
    public bool IsNonStop { get; init; }

    /// <summary>The largest Join/Prune message in bytes, where the MTU allows as much.</summary>
    public int JoinPruneSize { get; init; } = 8100;

    /// <summary>From the protocol's view. An interface's own value wins.</summary>
    public PimTimers Timers { get; init; } = new();

    public ImmutableDictionary<InterfaceName, PimInterfaceSettings> Interfaces { get; init; } = [];

    /// <summary>An interface's settings with every default filled in, or null if PIM is not enabled on it.</summary>
    public PimOptions? On(InterfaceName name)
    {
        if (Interfaces.GetValueOrDefault(name) is not { IsSparse: true, Timers: var own } settings) return null;
        var defaults = new PimOptions();
        return new()
        {
            DrPriority = own.DrPriority ?? Timers.DrPriority ?? defaults.DrPriority,
            HelloInterval = own.HelloInterval ?? Timers.HelloInterval ?? defaults.HelloInterval,
            HelloHoldtime = own.HelloHoldtime ?? Timers.HelloHoldtime ?? defaults.HelloHoldtime,
            PropagationDelay = own.PropagationDelay ?? Timers.PropagationDelay ?? defaults.PropagationDelay,
            OverrideInterval = own.OverrideInterval ?? Timers.OverrideInterval ?? defaults.OverrideInterval,
            TracksNeighbors = own.TracksNeighbors ?? Timers.TracksNeighbors ?? defaults.TracksNeighbors,
            JoinPruneInterval = own.JoinPruneInterval ?? Timers.JoinPruneInterval ?? defaults.JoinPruneInterval,
            JoinPruneHoldtime = own.JoinPruneHoldtime ?? Timers.JoinPruneHoldtime ?? defaults.JoinPruneHoldtime,
            TriggeredHelloDelay = settings.TriggeredHelloDelay ?? defaults.TriggeredHelloDelay,
            JoinPruneSize = JoinPruneSize,
        };
    }
}

internal sealed record PimInterfaceSettings
{
    /// <summary><c>pim sm</c>, which serves the source-specific range too.</summary>
    public bool IsSparse { get; init; }

    public TimeSpan? TriggeredHelloDelay { get; init; }

    public PimTimers Timers { get; init; } = new();
}

/// <summary>The Hello options and timers that both the protocol's view and an interface may set, each null unless configured.</summary>
internal sealed record PimTimers(
    uint? DrPriority = null,
    TimeSpan? HelloInterval = null,
    TimeSpan? HelloHoldtime = null,
    TimeSpan? PropagationDelay = null,
    TimeSpan? OverrideInterval = null,
    bool? TracksNeighbors = null,
    TimeSpan? JoinPruneInterval = null,
    TimeSpan? JoinPruneHoldtime = null);

/// <summary>How PIM runs on one interface. The defaults are the guides' and RFC 7761's, section 4.11.</summary>
internal sealed record PimOptions : Links.ILinkOptions
{
    public uint DrPriority { get; init; } = 1;

    /// <summary>Zero sends no periodic Hellos.</summary>
    public TimeSpan HelloInterval { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>65535 s never ends.</summary>
    public TimeSpan HelloHoldtime { get; init; } = TimeSpan.FromSeconds(105);

    public TimeSpan TriggeredHelloDelay { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan PropagationDelay { get; init; } = TimeSpan.FromMilliseconds(500);

    public TimeSpan OverrideInterval { get; init; } = TimeSpan.FromMilliseconds(2500);

    /// <summary>Offers to do without Join suppression: the T bit.</summary>
    public bool TracksNeighbors { get; init; }

    /// <summary>Zero sends no periodic Joins.</summary>
    public TimeSpan JoinPruneInterval { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>65535 s never ends.</summary>
    public TimeSpan JoinPruneHoldtime { get; init; } = TimeSpan.FromSeconds(210);

    public int JoinPruneSize { get; init; } = 8100;

    /// <summary>A Hello each way and a round of periodic Joins, since the triggered ones may be lost.</summary>
    public TimeSpan RelearnTime => TriggeredHelloDelay * 2 + JoinPruneInterval;
}
