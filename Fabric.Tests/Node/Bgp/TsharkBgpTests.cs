using Fabric.Node.Labs;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Bgp;

public sealed class TsharkBgpTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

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

    /// <summary>These fields of the matching frames on all of a lab's links. No BGP message on any may be malformed.</summary>
    private HashSet<string> Capture(string lab, string filter, params string[] fields)
    {
        var suite = new LabSuite(new(CaptureDirectory: folder.Path), TextWriter.Null, TextWriter.Null);
        Assert.True(suite.Run([Repository.PathOf("deploy", "labs", $"{lab}.yml")], default));
        var links = Directory.GetFiles(folder.Path, "*.pcap", SearchOption.AllDirectories);
        TestNamespace.Execute("mergecap", ["-w", folder.PathOf("all"), .. links]);
        var lines = TestNamespace.Execute("tshark",
        [
            "-n", "-r", folder.PathOf("all"), "-Y", $"({filter}) || (bgp && _ws.malformed)", "-T", "fields",
            .. fields.Append("_ws.malformed").SelectMany(field => new[] { "-e", field }),
        ]);
        Assert.DoesNotContain("Malformed", lines);
        return [.. lines.Split('\n').Select(line => string.Join(' ', line.Split('\t', StringSplitOptions.RemoveEmptyEntries)))];
    }
}
