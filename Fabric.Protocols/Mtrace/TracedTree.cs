using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Mtrace;

/// <summary>A channel's entry, if it has one, and the facts about it.</summary>
internal sealed record ChannelState(RouteEntry? Entry, TreeFact[] Facts)
{
    public IEnumerable<T> Giving<T>() => (Entry?.Items ?? []).OfType<T>();

    public IEnumerable<T> FactsOn<T>(InterfaceName name)
        where T : TreeFact => Facts.OfType<T>().Where(fact => fact.Key.Interface == name);
}

/// <summary>The state of a traced channel, and of its group's (*,G).</summary>
internal sealed record TracedState(ChannelState Source, ChannelState Group)
{
    public static TracedState None { get; } = Of(null, null);

    public static TracedState Of(EntrySlot? source, EntrySlot? group) =>
        new(new(source?.Entry, source?.Facts ?? []), new(group?.Entry, group?.Facts ?? []));
}

/// <summary>
/// The tree that a channel's packets come by, or would if any came (RFC 8487, 4.2.2, step 4): the source's if there is state for it,
/// else the group's if there is state for that, else the one that a Join for the source would build.
/// </summary>
internal sealed class TracedTree
{
    private readonly Topology topology;
    private readonly Channel channel;
    private readonly GroupMapping mapping;
    private readonly ChannelState source, group;

    public TracedTree(Topology topology, Channel channel, TracedState state)
    {
        (this.topology, this.channel, source, group) = (topology, channel, state.Source, state.Group);
        var family = channel.Family;
        mapping = !channel.Group.IsAny ? topology.Rps[family].Find(channel.Group)
            : new(topology.Settings.Membership[family].IsProxy ? TreeMode.Proxied
                : topology.Settings.Pim[family].IsDense ? TreeMode.Dense
                : TreeMode.SourceSpecific);
        var toSource = channel.Source.IsAny ? null : topology.ReversePathTo(channel.Source, channel.Group.IsAny ? null : channel.Group);
        var hasOwnTree = source.Giving<UpstreamJoinOrder>().Any() && source.Entry?.Flags.HasFlag(EntryFlags.Swt) is false;
        IsShared = mapping.Rp is not null && toSource is not { Gateway: null }
            && (channel.Source.IsAny || Mode is TreeMode.Bidir || (!hasOwnTree && group.Entry is not null));
        Path = Mode is TreeMode.Proxied ? ProxiedPath(toSource)
            : IsShared && mapping.Rp is { } rp ? SharedPath(rp)
            : channel.Source.IsAny ? null
            : source.Entry?.Upstream ?? toSource;
        IsFirstHop = !IsShared && toSource is { Gateway: null } && toSource.Interface == Path?.Interface;
    }

    public TreeMode Mode => mapping.Mode;

    /// <summary>Whether it leads to the RP.</summary>
    public bool IsShared { get; }

    public ReversePath? Path { get; }

    /// <summary>Whether the source is on the incoming link.</summary>
    public bool IsFirstHop { get; }

    /// <summary>Whether this router is the RP, or on a bidirectional RP's link, and the tree ends here.</summary>
    public bool IsRoot =>
        IsShared && (Path?.Interface == InterfaceName.RegisterTunnel || (Mode is TreeMode.Bidir && Path?.Gateway is null));

    /// <summary>Whom a Request goes to: all routers of the link if it is not known which, as at a proxy without a route (4.3.1).</summary>
    public Address Upstream =>
        Path?.Prime ?? Path?.Gateway ?? (IsShared ? mapping.Rp : null) ?? WellKnown.AllRouters[channel.Family];

    public bool HasPrunedUpstream => source.Giving<DenseUpstreamOrder>().Any(order => order is { IsWanted: false, HasLost: false })
        || (IsShared && source.Giving<RptPruneOrder>().Any());

    public bool IsBoundary(InterfaceName name) => topology.Settings.Routing[channel.Family].IsBoundary(name, channel.Group);

    /// <summary>Whether another router is the one to forward onto a link: it has won an Assert there, or is the DF.</summary>
    public bool IsLeftToAnother(InterfaceName name) => !ForwardsTo(name) && (Mode is TreeMode.Bidir && mapping.Rp is { } rp
        ? topology.Multicast[channel.Family][name] is var link && link.ForwarderFor(rp) is { } df && df != link.Address
        : source.FactsOn<AssertFact>(name).Concat(group.FactsOn<AssertFact>(name)).Any(assert => assert.Rival is not null));

    /// <summary>Whether a link's hosts are this router's to serve. Dense and bidirectional mode have no use for a DR.</summary>
    public bool Serves(InterfaceName name) => ForwardsTo(name) || (!IsLeftToAnother(name)
        && (Mode is TreeMode.Dense or TreeMode.Bidir || topology.Multicast[channel.Family][name].ServesMembers));

    public bool ForwardsTo(InterfaceName name)
    {
        var orders = source.Giving<ForwardingOrder>().Concat(group.Giving<ForwardingOrder>());
        if (orders.FirstOrDefault(order => order.Incoming == Path?.Interface) is { } given) return given.Outgoing.Contains(name);

        // Until data comes, sparse mode gives the forwarder nothing, and a source inherits the list of its (*,G).
        if (Mode is not TreeMode.Sparse || source.FactsOn<RptPruneFact>(name).Any()) return false;
        var isExcluded = source.FactsOn<SourceFact>(name).Any(fact => fact.IsExcluded);
        return (group.Entry?.Downstreams ?? []).Any(each => each.Interface == name && (each.Protocol is TreeProtocol.PimSm || !isExcluded));
    }

    /// <summary>Why nothing goes out by an interface that is this router's to serve; no error if it does.</summary>
    public ForwardingCode StateOf(InterfaceName name) =>
        channel.Group.IsAny || ForwardsTo(name) ? ForwardingCode.NoError
        : source.FactsOn<PruneFact>(name).Any() || source.FactsOn<RptPruneFact>(name).Any() ? ForwardingCode.PruneRcvd
        : ForwardingCode.NotForwarding;

    private ReversePath? SharedPath(Address rp) => topology.OwnAddresses.Contains(rp) && Mode is TreeMode.Sparse
        ? ReversePath.By(InterfaceName.RegisterTunnel, rp)
        : group.Entry?.Upstream ?? topology.ReversePathToRouter(rp, channel.Group)
            ?? (topology.OwnAddresses.Contains(rp) ? ReversePath.By(InterfaceName.RegisterTunnel, rp) : null);

    /// <summary>A proxy needs no route, but only a route can tell it which router is upstream.</summary>
    private ReversePath? ProxiedPath(ReversePath? toSource)
    {
        if (toSource is { Gateway: null }) return toSource;
        var upstream = source.Entry?.Upstream ?? ProxyRules.UpstreamOf(new(new(channel, mapping, [], [], topology), null));
        return upstream is null || upstream.Interface == toSource?.Interface ? toSource : upstream;
    }
}
