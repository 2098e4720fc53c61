using Fabric.Protocols.Routing;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// The orders for one peer: that there be a session, and each route to advertise in it. They do not depend on the session's state,
/// so the line card can start one, or answer a route refresh, with no MPU alive. A dynamic peer has only its routes ordered.
/// </summary>
internal sealed class AdjRibOut(Address peer)
{
    private readonly Dictionary<Nlri, BgpRouteOrder> routes = [];
    private BgpPeerOrder? session;
    private BgpPlan plan = BgpPlan.None;
    private PeerPlan? own;

    public IEnumerable<Order> Orders => session is null ? routes.Values : routes.Values.Prepend<Order>(session);

    public bool IsGone => own is null;

    /// <summary>What the peer is told of a best path (RFC 4271, 5.1 and 9.2; RFC 4456, 6); null if nothing.</summary>
    public static PathAttributes? Export(BgpPlan plan, PeerPlan peer, Nlri nlri, BgpPath? best)
    {
        if (best is null || peer.In(nlri.Family) is not { } to) return null;
        var (rules, given) = (plan.In(nlri.Family)!.Rules, best.Attributes);

        // To a VPN's own peers, what came through the public network looks as if it began here.
        if (nlri.Safi is Safi.Unicast && given.Label is not null)
        {
            given = given.For([], null) with { Med = null, Originator = null, Clusters = [], Label = null };
            best = new(null, given);
        }

        if (best.From?.Address == peer.Address) return null;
        var isReflected = best.From is { IsExternal: false } && !peer.IsExternal;
        var mayReflect = best.IsFromClient && to.Options.IsClient ? rules.ReflectsBetweenClients : best.IsFromClient || to.Options.IsClient;
        if (isReflected && !mayReflect || given.IsKeptFrom(peer.IsExternal)) return null;
        if (to.Export.Judge(nlri.Prefix, given.Med ?? 0) is not { } changes) return null;

        if (SetsNextHop(peer, nlri.Family, best))
        {
            if (nlri.Safi is Safi.Vpn && best.LocalLabel is null) return null;
            given = given with { NextHop = Address.Any(nlri.Family.Transport), Label = best.LocalLabel };
        }

        if (peer.IsExternal)
        {
            var sent = (given with { Med = best.From is null ? given.Med : null }).With(changes);
            var path = peer.Options.SubstitutesAs ? sent.AsPath.Replacing(peer.As, plan.As) : sent.AsPath;
            return sent with { AsPath = path.After([plan.As]), LocalPreference = null, Originator = null, Clusters = [] };
        }

        var inside = (given with { LocalPreference = given.LocalPreference ?? rules.LocalPreference }).With(changes);
        return isReflected
            ? inside with { Originator = given.Originator ?? best.From!.Id, Clusters = [rules.ClusterId ?? plan.Id, .. given.Clusters] }
            : inside;
    }

    /// <summary>
    /// Whether the peer is told that this router is the next hop. A provider's routes have that on both sides of an AS border,
    /// which is inter-AS option B (RFC 4364, 10).
    /// </summary>
    public static bool SetsNextHop(PeerPlan peer, BgpFamily family, BgpPath path) => peer.In(family)?.Options is { } options
        && (path.From is null
            || !options.KeepsNextHop && (peer.IsExternal || path.From.IsExternal && (family.IsOfProvider || options.SetsNextHop)));

    public static BgpPeerOrder SessionOf(Topology topology, PeerPlan peer)
    {
        var (plan, options, address) = (topology.Bgp.Plan, peer.Options, peer.Address);
        var source = options.Source is { } name ? topology.Links.GetValueOrDefault(name) : null;
        var local = source?.Addresses.Select(each => (Address?)each.Address)
            .FirstOrDefault(each => each is { IsLinkLocal: false } usable && usable.Family == address.Family);
        var endpoint = new Endpoint(local ?? Address.Any(address.Family), address, Wire.BgpMessage.Port)
        {
            Ttl = (byte)(peer.IsExternal ? options.MaxHops ?? 1 : byte.MaxValue),
            Password = options.Password,
        };
        return new(address, endpoint, plan.As, peer.As, plan.Id)
        {
            Families = [.. peer.Families.Select(each => (each.Family, each.Options.RouteLimit ?? PeerFamilyOptions.DefaultRouteLimit))],
            Timers = options.Timers!,
            ConnectRetry = peer.ConnectRetry,
            IsDynamic = peer.Subnet is not null,
            Hindrance = options.IsShutdown ? BgpPeerOrder.Ignored
                : peer.Families is [] ? "no address family is enabled for the peer"
                : plan.Id.IsAny ? "there is no router ID"
                : options.Source is not null && (local is null || !source!.IsUp) ? $"{options.Source} is down or has no address"
                : peer.Subnet is not null ? ""
                : topology.OwnAddresses.Contains(address) ? "the peer's address is this router's"
                : IsSingleHop(peer) && !topology.Links.Values.Any(link => link.IsUp && link.IsOnLink(address)) ? BgpPeerOrder.TooFar
                : "",
        };
    }

    public static BgpRangeOrder RangeOf(Topology topology, PeerPlan range)
    {
        var subnet = range.Subnet!.Value;
        var connected = topology.Links.Values.Where(link => link.IsUp).SelectMany(link => link.Subnets).Select(own => own.Network);
        return new(subnet, SessionOf(topology, range), IsSingleHop(range) ? [.. connected.Where(subnet.Overlaps).Order()] : [subnet]);
    }

    /// <summary>Adds the changes to its orders. The session's comes before those of its routes, and goes after them.</summary>
    public void Follow(Topology topology, IReadOnlyList<Nlri> touched, bool haveLinksChanged, List<Change> changes)
    {
        var table = topology.Bgp;
        if (!ReferenceEquals(table.Plan, plan))
        {
            if (!table.Plan.TellsLike(plan, peer)) touched = [.. table.Paths.Keys.Union(routes.Keys).Order()];
            (plan, own) = (table.Plan, table.Plan.Peer(peer));
        }

        var wanted = own is not { Subnet: null } ? null : haveLinksChanged ? SessionOf(topology, own) : session;
        if (wanted is not null && wanted != session) changes.Add(new(wanted));
        foreach (var nlri in touched)
        {
            if (own is null || Export(plan, own, nlri, table.Best(nlri)) is not { } attributes)
            {
                if (routes.Remove(nlri, out var gone)) changes.Add(new(gone, Removed: true));
            }
            else if (attributes != routes.GetValueOrDefault(nlri)?.Attributes)
            {
                changes.Add(new(routes[nlri] = new(peer, nlri, attributes)));
            }
        }

        if (wanted is null && session is not null) changes.Add(new(session, Removed: true));
        session = wanted;
    }

    private static bool IsSingleHop(PeerPlan peer) => peer.IsExternal && peer.Options.MaxHops is null;
}
