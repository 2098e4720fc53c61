using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Domains;

public sealed class TsharkDomainTests
{
    [NeedsFact(Needs.Tshark)]
    public void Tshark_reads_the_vector_the_labels_and_what_is_in_the_tunnel()
    {
        using var capture = new LabCapture("mvpn-ipv6-vector");
        Assert.Empty(capture.Read("!bgp && (_ws.malformed || pim.cksum.status == 0)", "frame.number"));
        Assert.Contains(
            "192.168.1.1 2.0.0.1 192.168.1.2,1.0.0.2,1.0.0.2",
            capture.Read("pim.source_ja", "ip.src", "pim.source", "pim.unicast"));
        Assert.Equal(
            ["1.0.0.1 232.0.0.1 ::ffff:1.0.0.1 ::ffff:2.0.0.1"],
            capture.Read("gre && pim.type == 3", "ip.src", "ip.dst", "ipv6.src", "pim.upstream_neighbor_ip6"));
        Assert.Equal(["232.0.0.1", "232.0.1.0"], capture.Read("gre && udp && !mpls && ipv6.dst == ff0e::1:1", "ip.dst").Order());
        Assert.Contains("192.168.3.1 1.0.0.1 1024", capture.Read("mpls && pim.type == 1", "ip.src", "ip.dst", "mpls.label"));
    }
}
