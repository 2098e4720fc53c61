using System.Collections.Immutable;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Sparse;

namespace Fabric.Protocols.Pim;

/// <summary>The configuration of one family's PIM.</summary>
internal sealed record PimSettings
{
    private readonly Summary isDense;

    public bool IsNonStop { get; init; }

    /// <summary>The largest Join/Prune message in bytes, where the MTU allows as much.</summary>
    public int JoinPruneSize { get; init; } = 8100;

    /// <summary>The most entries in one Join/Prune message.</summary>
    public int JoinPruneEntries { get; init; } = 1020;

    /// <summary>How long a Prune waits, in the place of the link's override interval.</summary>
    public TimeSpan? PruneDelay { get; init; }

    /// <summary>From the protocol's view. An interface's own value wins.</summary>
    public PimTimers Timers { get; init; } = new();

    public ImmutableDictionary<InterfaceName, PimInterfaceSettings> Interfaces
    {
        get;
        init => (field, isDense) = (value, Summary.Of(() => value.Values.Any(each => each.IsDense)));
    } = [];

    /// <summary>All interfaces run one mode.</summary>
    public bool IsDense => isDense.Holds;

    public byte Dscp { get; init; } = 48;

    public RendezvousSettings Rendezvous { get; init; } = new();

    /// <summary>Each policy is the number of an ACL. This one's groups are source-specific, in the place of the standard range.</summary>
    public int? SsmPolicy { get; init; }

    /// <summary>The sources, or the sources and groups, whose data is forwarded.</summary>
    public int? SourcePolicy { get; init; }

    /// <summary>The Keepalive Timer.</summary>
    public TimeSpan SourceLifetime { get; init; } = TimeSpan.FromSeconds(210);

    /// <summary>The first that permits a group decides. With none, it switches at once.</summary>
    public ValueList<SptRule> SptRules { get; init; }

    /// <summary>The time over which a stream's rate is measured.</summary>
    public TimeSpan SptInterval { get; init; } = TimeSpan.FromSeconds(15);

    public int? RegisterPolicy { get; init; }

    public bool ChecksumsWholeRegister { get; init; }

    public TimeSpan RegisterSuppression { get; init; } = TimeSpan.FromSeconds(60);

    public TimeSpan RegisterProbe { get; init; } = RegisterSender.DefaultProbe;

    public TimeSpan StateRefreshInterval { get; init; } = TimeSpan.FromSeconds(60);

    public TimeSpan StateRefreshRateLimit { get; init; } = TimeSpan.FromSeconds(30);

    public int StateRefreshTtl { get; init; } = 255;

    public PimNotifications Notifications { get; init; } = PimNotifications.All;

    /// <summary>Whether this router itself wants a group, for Auto-RP.</summary>
    public bool ListensTo(Address group) => Rendezvous.ListensToAutoRp && WellKnown.IsAutoRp(group);

    /// <summary>An interface's settings with every default filled in, or null if PIM is not enabled on it.</summary>
    public PimOptions? On(InterfaceName name)
    {
        if (name == InterfaceName.RegisterTunnel) return Interfaces.Values.Any(each => each.IsSparse) ? new() : null;
        if (Interfaces.GetValueOrDefault(name) is not { Timers: var own } settings || !(settings.IsSparse || settings.IsDense)) return null;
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
            AssertTime = own.AssertTime ?? Timers.AssertTime ?? defaults.AssertTime,
            BootstrapPeriod = Rendezvous.Timers.Period,
            TriggeredHelloDelay = settings.TriggeredHelloDelay ?? defaults.TriggeredHelloDelay,
            JoinPruneSize = JoinPruneSize,
            IsDense = settings.IsDense,
            IsStateRefreshCapable = settings.IsStateRefreshCapable,
            GraftRetry = settings.GraftRetry ?? defaults.GraftRetry,
            IsBsrBoundary = settings.IsBsrBoundary,
            NeighborPolicy = settings.NeighborPolicy,
            RequiresGenerationId = settings.RequiresGenerationId,
            UsesBfd = settings.UsesBfd,
            IsPassive = settings.IsPassive,
        };
    }
}

[Flags]
internal enum PimNotifications
{
    None = 0,
    CandidateBsrWinElection = 1,
    ElectedBsrLostElection = 2,
    NeighborLoss = 4,
    All = 7,
}

internal sealed record PimInterfaceSettings
{
    /// <summary><c>pim sm</c>, which serves the source-specific range too.</summary>
    public bool IsSparse { get; init; }

    public bool IsDense { get; init; }

    public bool IsStateRefreshCapable { get; init; } = true;

    public TimeSpan? GraftRetry { get; init; }

    public bool IsBsrBoundary { get; init; }

    public int? NeighborPolicy { get; init; }

    public bool RequiresGenerationId { get; init; }

    public bool UsesBfd { get; init; }

    public bool IsPassive { get; init; }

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
    TimeSpan? JoinPruneHoldtime = null,
    TimeSpan? AssertTime = null);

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

    public TimeSpan AssertTime { get; init; } = TimeSpan.FromSeconds(180);

    public TimeSpan BootstrapPeriod { get; init; } = new BsrTimers().Period;

    public bool IsDense { get; init; }

    public bool IsStateRefreshCapable { get; init; } = true;

    public TimeSpan GraftRetry { get; init; } = TimeSpan.FromSeconds(3);

    public bool IsBsrBoundary { get; init; }

    public int? NeighborPolicy { get; init; }

    public bool RequiresGenerationId { get; init; }

    public bool UsesBfd { get; init; }

    /// <summary>Sends and takes no PIM message, and so is its link's DR and DF.</summary>
    public bool IsPassive { get; init; }

    /// <summary>A Hello each way and a round of periodic Joins and of the RP set, since the triggered ones may be lost.</summary>
    public TimeSpan RelearnTime => TriggeredHelloDelay * 2
        + (BsrTimers.RelearnTime(BootstrapPeriod) is var rps && (IsDense || JoinPruneInterval > rps) ? JoinPruneInterval : rps);
}
