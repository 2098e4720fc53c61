using Fabric.Node.Labs;
using Fabric.Node.Labs.Linux;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Mtrace;

[Collection(ChassisRig.Collection)]
public sealed class LinuxMtraceTests
{
    private const string Channel = "192.0.2.10 232.7.0.1";

    [NeedsFact(Needs.Namespaces | Needs.Frr | Needs.Tshark)]
    public void FRRs_mtracebis_and_the_command_line_trace_through_two_routers_and_tshark_reads_the_counts()
    {
        using var folder = new TemporaryFolder();
        var viewer = $"V{Guid.NewGuid():N}";
        var plan = TestLab.Plan(
            Network(viewer),
            $"join: {{ host: {viewer}, group: 232.7.0.1, sources: [192.0.2.10] }}",
            "display: { device: Core, command: display multicast forwarding-table, shows: ['... (192.0.2.10, 232.7.0.1)'], within: 60s }",
            "send: { host: Camera, group: 232.7.0.1, rate: 100 }",
            $"flowing: {{ host: {viewer}, group: 232.7.0.1, within: 60s }}",
            "stop: { host: Camera, group: 232.7.0.1 }",
            Reaches("Edge", $"mtrace {Channel}"),
            Reaches("Core", $"mtrace v2 {Channel} destination 198.51.100.1"),
            "configure: { device: Core, lines: [ipv6 mtrace-service port 33435] }",
            "configure: { device: Edge, lines: [ipv6 mtrace-service port 33435] }",
            Reaches("Edge", "mtrace v2 ipv6 2001:db8:a::10 wait-time 2"));
        string output;
        using (var testbed = LinuxTestbed.Build(plan, new(OnLinux: true, CaptureDirectory: folder.PathOf("")), default))
        {
            Assert.Null(LabRunner.RunSteps(plan.Lab, new(plan.Lab, testbed), default)?.Describe("test.yml"));

            // It would ask DNS for each hop's name, so its own mount namespace is told to read only the hosts file.
            File.WriteAllText(folder.PathOf("nsswitch.conf"), "hosts: files\n");
            output = TestNamespace.Execute("ip",
            [
                "netns", "exec", Path.GetFileName(Directory.GetFiles("/run/netns", $"*{viewer}").Single()), "sh", "-c",
                $"mount --bind \"$0\" /etc/nsswitch.conf && exec timeout 60 mtracebis {Channel}", folder.PathOf("nsswitch.conf"),
            ]);
        }

        Assert.Matches(@"-1 .*\(198\.51\.100\.1\) PIM thresh\^ 1\n +-2 .*\(172\.16\.1\.1\) PIM thresh\^ 1\nRound trip", output);
        var sent = Read("1-*", "udp && ip.dst == 232.7.0.1", "frame.number").Length;
        string[] counts = ["igmp.mtrace.q_inpkt", "igmp.mtrace.q_outpkt", "igmp.mtrace.q_total"];
        Assert.Equal(
            [$"1\t{string.Join('\t', counts.Select(_ => $"{sent},{sent}"))}"],
            Read("3-*", "igmp.type == 0x1e", ["igmp.checksum.status", .. counts]));

        // tshark knows Mtrace2 only as UDP: each has a right checksum, IPv4's may not be fragmented, and none met a closed port.
        Assert.Equal(["1\t1"], Read("2-*", "udp.port == 10240", "udp.checksum.status", "ip.flags.df").Distinct());
        Assert.Equal(["1"], Read("2-*", "udp.port == 33435", "udp.checksum.status").Distinct());
        Assert.Empty(Read("2-*", "_ws.malformed || (icmp && udp.port == 10240) || (icmpv6 && udp.port == 33435)", "frame.number"));

        string[] Read(string link, string filter, params string[] fields) => TestNamespace.Execute("tshark",
        [
            "-n", "-r", Directory.GetFiles(folder.PathOf(""), $"{link}.pcap").Single(), "-o", "udp.check_checksum:TRUE",
            "-Y", filter, "-T", "fields", .. fields.SelectMany(field => new[] { "-e", field }),
        ]).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private static string Reaches(string device, string command) =>
        $"display: {{ device: {device}, command: '{command}', shows: [\"-2 ... NO_ERROR\\nReached the source. ...\"], within: 60s }}";

    private static string Network(string viewer) => $$"""
        devices:
          Core:
            chassis: redundant
            config: |
              multicast routing
              ipv6 multicast routing
              interface g1/0/1
               ip address 192.0.2.1 24
               ipv6 address 2001:db8:a::1 64
               pim sm
               ipv6 pim sm
              interface g2/0/1
               ip address 172.16.1.1 30
               ipv6 address 2001:db8:1::1 64
               pim sm
               pim timer hello 1
               ipv6 pim sm
          Edge:
            config: |
              multicast routing
              ipv6 multicast routing
              interface g1/0/1
               ip address 172.16.1.2 30
               ipv6 address 2001:db8:1::2 64
               pim sm
               pim timer hello 1
               ipv6 pim sm
              interface g1/0/2
               ip address 198.51.100.1 24
               igmp enable
               igmp version 3
        hosts:
          Camera: { address: 192.0.2.10/24 }
          {{viewer}}: { address: 198.51.100.10/24, gateway: 198.51.100.1 }
        links: [[Camera, Core:GE1/0/1], [Core:GE2/0/1, Edge:GE1/0/1], [Edge:GE1/0/2, {{viewer}}]]
        igp: [{ members: [Core, Edge] }]
        """;
}
