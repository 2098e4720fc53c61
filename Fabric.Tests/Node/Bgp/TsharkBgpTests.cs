using System.Text.RegularExpressions;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Bgp;

public sealed class TsharkBgpTests
{
    [NeedsFact(Needs.Tshark)]
    public void Tshark_reads_unicast_multicast_and_reflected_routes()
    {
        var sent = Capture(
            "bgp-reverse-paths", "bgp.type == 2", "bgp.update.path_attribute.mp_reach_nlri.safi", "bgp.nlri_prefix",
            "bgp.mp_reach_nlri_ipv4_prefix", "bgp.mp_reach_nlri_ipv6_prefix", "bgp.update.path_attribute.as_path_segment.as4",
            "bgp.update.path_attribute.local_pref", "bgp.update.path_attribute.originator_id", "bgp.path_attribute.cluster_id");
        Assert.Superset(
            new HashSet<string>
            {
                "192.0.2.0 200", "2 192.0.2.0 200", "1 2001:db8:a:: 200", "2 2001:db8:a:: 200", "192.0.2.0 200 300 10.255.0.1 10.255.0.2",
            },
            sent);
    }

    [NeedsFact(Needs.Tshark)]
    public void Tshark_reads_MDT_and_VPN_routes_and_finds_the_connector()
    {
        // It knows the connector only by its number, so that is matched as bytes: flags, type, length, 1 and West's address.
        const string Filter = "bgp.mdt_safi_rd || bgp contains c0:14:06:00:01:0a:ff:00:01";
        var sent = Capture(
            "bgp-vpn-routes", Filter, "bgp.mdt_safi_rd", "bgp.mdt_safi_ipv4_addr", "bgp.mdt_safi_group_addr", "bgp.rd", "bgp.label_stack",
            "bgp.mp_reach_nlri_ipv4_prefix", "bgp.ext_com.value_as2", "bgp.ext_com.value_an4");
        Assert.Contains(sent, line => line.StartsWith("000000c800000001 10.254.0.1 239.1.1.1", StringComparison.Ordinal));
        Assert.Contains(sent, line => Regex.IsMatch(line, @"100:99 .*1025 \(bottom\) 172.16.1.0 100 2$"));
    }

    /// <summary>These fields of the matching frames on all of a lab's links. No BGP message on any may be malformed.</summary>
    private static HashSet<string> Capture(string lab, string filter, params string[] fields)
    {
        using var capture = new LabCapture(lab);

        // tshark 4.0 reads an MDT route, but has no case for that family's next hop.
        string[] known = ["Unknown SAFI (66) for AFI 1", "Unknown Next Hop length (4 bytes)", "\"Time To Live\" only 1"];
        Assert.Empty(capture.Read("bgp && _ws.malformed", "_ws.expert.message").SelectMany(line => line.Split(',')).Except(known));
        return capture.Read(filter, fields);
    }
}
