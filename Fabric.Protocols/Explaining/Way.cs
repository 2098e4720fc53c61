using Fabric.Protocols.Domains;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Explaining;

internal enum WayKind
{
    /// <summary>There is no RP, or no source is known.</summary>
    None,
    ToSource,
    ToRp,

    /// <summary>This router is the RP.</summary>
    Root,
    Proxy,
}

/// <summary>The way by which packets are to come, as far as there is one.</summary>
/// <param name="Kind">What it leads to.</param>
/// <param name="Target">The source or the RP.</param>
/// <param name="Route">Null without a route.</param>
/// <param name="Path">Null unless the route leaves by a multicast interface that is no boundary.</param>
internal sealed record Way(WayKind Kind, Address Target = default, Route? Route = null, ReversePath? Path = null)
{
    public InterfaceName? Incoming => Path?.Interface ?? Hop?.Interface;

    public Address? Neighbor => Path is null ? Hop?.Gateway : Path.Prime ?? Path.Gateway;

    /// <summary>Whether the target is on the incoming link.</summary>
    public bool IsDirect => Incoming is not null && (Path is null ? Hop?.Gateway : Path.Gateway) is null;

    private Hop? Hop => Route?.Hops is [var first, ..] ? first : null;

    /// <summary>The one by which they are due, and after it any other by which they may come.</summary>
    public static Way[] AllOf(Inquiry ask)
    {
        var (source, rp) = (ToSource(ask), ToRp(ask));
        return ask.Mapping.Mode switch
        {
            TreeMode.Sparse => PrefersSource(ask, source, rp) ? [source, rp] : [rp, source],
            TreeMode.Bidir => ComesFromBelow(ask, source, rp) ? [source, rp] : [rp, source],
            TreeMode.Proxied =>
                source.Path is { } path && ask.LinkOf(path.Interface) is { IsProxy: false } ? [source, ToProxy(ask)] : [ToProxy(ask)],
            _ => [source],
        };
    }

    public static Way ToSource(Inquiry ask)
    {
        if (ask.Source.IsAny) return new(WayKind.None);
        var path = ask.Draft.PathToSource();
        return new(WayKind.ToSource, path?.Vector ?? ask.Source, path?.Route ?? ask.Topology.RpfRouteTo(ask.Source), path);
    }

    public static Way ToRp(Inquiry ask)
    {
        if (ask.Mapping is not (var mode, { } rp)) return new(WayKind.None);
        var route = ask.Topology.RpfRouteTo(rp);
        if (mode is TreeMode.Sparse)
        {
            var tree = new SharedTree(ask.Draft, ask.Shared.Facts);
            return new(tree.IsRoot ? WayKind.Root : WayKind.ToRp, rp, route, tree.Path);
        }

        // A bidirectional tree goes from DF to DF, and its root is a link. That may be a loopback's.
        if (ask.Topology.OwnAddresses.Contains(rp) && route?.Hops is not [{ Interface.HasDevice: true }, ..]) return new(WayKind.Root, rp);
        var path = ask.Draft.Contested(ask.Topology.ReversePathTo(rp), []);
        return new(WayKind.ToRp, rp, route, path is null ? null : path with { Neighbor = ask.LinkOf(path.Interface)?.ForwarderFor(rp) });
    }

    private static Way ToProxy(Inquiry ask) => new(WayKind.Proxy, Path: ProxyRules.UpstreamOf(ask.Draft));

    private static bool PrefersSource(Inquiry ask, Way source, Way rp)
    {
        var isJoined = ask.Own.Giving<UpstreamJoinOrder>().Any() && ask.Own.Entry?.Flags.HasFlag(EntryFlags.Swt) is false;
        var isNamed = ask.Own.FactsOn<JoinFact>(ask.Outgoing).Any()
            || ask.Own.FactsOn<MemberFact>(ask.Outgoing).Any(member => !member.IsExcluded);
        var isAnnounced = rp.Kind is WayKind.Root && ask.Own.Facts.Any(fact =>
            fact is CachedSaFact || (fact is RegisteredFact && SptRule.For(ask.Settings, ask.Group).Kbps is SptRule.AtOnce));
        return source.IsDirect || DomainRules.PathToOwnSource(ask.Draft) is not null || isJoined || isNamed || isAnnounced;
    }

    /// <summary>A source sends toward a bidirectional RP, by the DF of each link. Its route is the best guess at which those are.</summary>
    private static bool ComesFromBelow(Inquiry ask, Way source, Way rp) =>
        source.Incoming is { } name && name != rp.Incoming && rp.Kind is not WayKind.None && (name != ask.Outgoing || source.IsDirect)
        && (rp.Kind is WayKind.Root || ask.LinkOf(name) is not { RunsPim: true } link || link.ForwarderFor(rp.Target) == link.Address);
}
