using Fabric.Protocols.Bgp;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Msdp;

/// <summary>Whose word is taken for the sources of an RP (RFC 3618, 10.1.3 and 10.2).</summary>
internal static class PeerRpf
{
    /// <summary>
    /// The guide spares a static RPF peer and a lone peer the check, where the RFC tries a static one last. A peer is judged as if its
    /// own session were up, so what it has said lasts until it expires; any other peer counts only while established.
    /// </summary>
    public static bool Accepts(Topology topology, Address peer, Address rp)
    {
        var peers = topology.Settings.MsdpPeers;
        if (topology.OwnAddresses.Contains(rp) || peers.GetValueOrDefault(peer) is not { IsShutdown: false } settings) return false;
        var isSpared = settings.IsStaticRpf ? topology.Settings.Policies.Permits(settings.RpPolicy, Prefix.Host(rp)) : peers.Count == 1;
        return isSpared || settings.MeshGroup is not null || Neighbor(topology, rp, [.. topology.EstablishedMsdpPeers, peer]) == peer;
    }

    /// <summary>The AS that a router is in, as far as BGP knows.</summary>
    public static uint? AsOf(Topology topology, Address router) => topology.Bgp.AsOf(router);

    /// <summary>BGP's path to an RP. It is of the family that the reverse path follows, if that follows BGP (10.1.2).</summary>
    public static (Safi Safi, BgpPath? Path) PathTo(Topology topology, Address rp) =>
        topology.RpfRouteTo(rp)?.Origin is not RouteOrigin.Bgp && topology.Bgp.Longest(Safi.Multicast, rp) is { } multicast
            ? (Safi.Multicast, multicast)
            : (Safi.Unicast, topology.Bgp.Longest(Safi.Unicast, rp));

    private static Address? Neighbor(Topology topology, Address rp, List<Address> eligible)
    {
        var (route, path) = (topology.RpfRouteTo(rp), PathTo(topology, rp).Path);
        var chosen = route?.Origin is RouteOrigin.Bgp or RouteOrigin.Mbgp ? path : null;
        return Highest(peer => peer == rp)
            ?? Highest(peer => chosen?.From is { IsExternal: true } && peer == chosen.Attributes.NextHop)
            ?? Highest(peer => peer == chosen?.From?.Address)
            ?? Highest(peer => chosen is null && route?.Hops.Any(hop => hop.Gateway == peer) is true)
            ?? Highest(peer => path?.Attributes.AsPath.Nearest is { } closest && AsOf(topology, peer) == closest);

        Address? Highest(Func<Address, bool> fits) => eligible.Where(fits).Max(peer => (Address?)peer);
    }
}
