using Fabric.Protocols.Bgp;
using Fabric.Protocols.Msdp;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Msdp;

/// <summary>RFC 3618, 10.1.3 and 10.2, and the guide's peer-RPF forwarding. A peer is named by its port.</summary>
public class PeerRpfTests
{
    private const string Rp = "172.16.0.1", RpPrefix = "172.16.0.0/16";
    private const string Lists = "ip prefix-list near permit 172.16.0.0 16 less-equal 32;ip prefix-list far permit 9.0.0.0 8 less-equal 32";

    [Theory]
    [InlineData("", Rp, "")]
    [InlineData("", "10.0.2.2", "2")]
    [InlineData("ip route-static 10.0.2.2 32 10.0.1.2", "10.0.2.2", "2")]
    [InlineData("ip route-static 172.16.0.0 16 10.0.1.2", Rp, "1")]
    [InlineData("ip route-static 172.16.0.0 16 10.0.1.9", Rp, "")]
    [InlineData("ip route-static 172.16.0.0 16 10.0.1.2;ip rpf-route-static 172.16.0.0 16 10.0.2.2", Rp, "2")]
    [InlineData("static-rpf-peer 10.0.3.2", Rp, "3")]
    [InlineData("static-rpf-peer 10.0.3.2;ip route-static 172.16.0.0 16 10.0.1.2", Rp, "1 3")]
    [InlineData($"static-rpf-peer 10.0.1.2 rp-policy near;static-rpf-peer 10.0.2.2 rp-policy far;{Lists}", Rp, "1")]
    [InlineData($"static-rpf-peer 10.0.2.2 rp-policy far;{Lists};ip route-static 172.16.0.0 16 10.0.2.2", Rp, "2")]
    [InlineData("peer 10.0.1.2 mesh-group core;peer 10.0.2.2 mesh-group edge", Rp, "1 2")]
    [InlineData("undo peer 10.0.1.2;undo peer 10.0.2.2", Rp, "3")]
    [InlineData("static-rpf-peer 10.0.3.2;shutdown 10.0.3.2", Rp, "")]
    [InlineData("static-rpf-peer 10.0.3.2;peer 10.0.1.2 mesh-group core", "10.0.2.1", "")]
    [InlineData("static-rpf-peer 10.0.3.2;undo multicast routing", Rp, "")]
    public void Without_BGP_the_RP_itself_the_next_hop_and_the_peers_that_are_spared_the_check_are_believed(
        string lines, string rp, string believed) => Assert.Equal(believed, Believed(MsdpRouter.With(lines), rp));

    [Fact]
    public void Of_equal_next_hops_the_highest_that_is_established_is_believed()
    {
        var router = MsdpRouter.With();
        router.Add(MsdpRouter.Ospf(RpPrefix, 1, 2));
        Assert.Equal("2", Believed(router, Rp));

        // What the peer that is down had said stands until it expires.
        router.Add(new MsdpSessionFact(MsdpRouter.Peers[1], MsdpState.Connect, default));
        Assert.Equal("1 2", Believed(router, Rp));
    }

    /// <summary>This router is in AS 1. Peer 1 is in AS 1 or AS 10, and peers 2 and 3 in AS 20, as is the BGP speaker 10.0.1.9.</summary>
    [Theory]
    [InlineData("10.0.1.2", 10, "10.0.1.2", "10 99", "1")]
    [InlineData("10.0.1.9", 20, "10.0.1.2", "20 99", "1")] // (ii) before (iv).
    [InlineData("10.0.2.2", 20, "10.0.1.2", "20 99", "1")] // (ii) before (iii).
    [InlineData("10.0.2.2", 20, "10.0.2.9", "20 99", "2")] // (iii) before (iv).
    [InlineData("10.0.1.2", 1, "10.0.2.2", "20 99", "1")] // An internal path's next hop does not count.
    [InlineData("10.0.1.9", 20, "10.0.1.9", "20 99", "3")] // (iv), and the highest.
    [InlineData("10.0.1.9", 30, "10.0.1.9", "30 20", "")] // Not the closest AS.
    public void With_BGP_the_next_hop_comes_first_then_the_advertiser_then_the_closest_AS(
        string advertiser, uint number, string nextHop, string path, string believed)
    {
        var router = InBgp();
        Advertise(router, Safi.Unicast, advertiser, number, nextHop, path);
        Assert.Equal(believed, Believed(router, Rp));
    }

    [Theory]
    [InlineData("preference 254 254 254", "2")]
    [InlineData("", "1")]
    public void The_multicast_family_decides_only_when_its_route_is_the_reverse_path(string line, string believed)
    {
        var router = InBgp();
        Advertise(router, Safi.Unicast, "10.0.1.2", 10, "10.0.1.2", "10 99");
        Advertise(router, Safi.Multicast, "10.0.2.2", 20, "10.0.2.2", "20 99");
        router.Type(line);
        Assert.Equal(believed, Believed(router, Rp));
    }

    [Fact]
    public void An_IGP_route_that_is_preferred_to_BGPs_names_the_peer()
    {
        var router = InBgp();
        Advertise(router, Safi.Unicast, "10.0.2.2", 20, "10.0.2.2", "20 99");
        router.Add(MsdpRouter.Ospf(RpPrefix, 1));
        Assert.Equal("1", Believed(router, Rp));
    }

    private static TestRouter InBgp() => MsdpRouter.With("bgp 1;router-id 1.1.1.1;peer 10.0.2.2 as-number 20;peer 10.0.3.2 as-number 20");

    private static void Advertise(TestRouter router, Safi safi, string advertiser, uint number, string nextHop, string path)
    {
        string[] lines = ["bgp 1", $"peer {advertiser} as-number {number}", $"address-family ipv4 {safi}", $"peer {advertiser} enable"];
        foreach (var line in lines) router.Type(line);
        var from = new Advertiser(Address.Parse(advertiser), Address.Parse(advertiser), IsExternal: number != 1);
        var numbers = AsPath.Of([.. path.Split(' ').Select(each => uint.Parse(each, provider: null))]);
        router.Add(new BgpPathFact(from, new(safi, Prefix.Parse(RpPrefix)), new(default, numbers, Address.Parse(nextHop))));
    }

    private static string Believed(TestRouter router, string rp) => string.Join(' ', Enumerable.Range(1, 3)
        .Where(port => PeerRpf.Accepts(router.Topology, MsdpRouter.Peers[port - 1], Address.Parse(rp))));
}
