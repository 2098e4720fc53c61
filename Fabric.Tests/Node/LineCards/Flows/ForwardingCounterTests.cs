using Fabric.Protocols.Packets;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.LineCards.Flows;

/// <summary>The displays against streams whose packets are known: ten a second, each of 72 bytes after its IP header.</summary>
public sealed class ForwardingCounterTests
{
    private const int Receivers = 7;

    public static TheoryData<int> Versions => [4, 6];

    [Theory, MemberData(nameof(Versions))]
    public void An_entry_counts_its_first_packet_and_the_rest_until_it_is_reset_and_through_a_switchover(int version)
    {
        var lab = new Lab(version);
        lab.Passes(
        [
            lab.Join("A1"), lab.Join("A2"), "wait: 1s", .. lab.Burst("S"),
            lab.Shows("forwarding-table", "Flags: 0x0", $"Matched 20 packets({lab.Bytes(20)} bytes), Wrong If 0 packets",
                "Forwarded 40 packets", "Uptime: 00:00:0..., Timeout in: 00:03:..."),
            lab.Shows("fast-forwarding cache slot 1", "Total 1 entry, 1 matched", "Matched 19 packets"),
            lab.Shows("fast-forwarding cache slot 2", "Total 1 entry, 0 matched"),
            lab.Shows("forwarding event", "Total NoCache events sent: 1", "Total active events sent: 0"),
            lab.Shows("forwarding event slot 2", "Total NoCache events sent: 0"),

            "kill: { device: R, card: active-mpu }", "wait: 5s",
            lab.Reset("fast-forwarding cache all slot 2"), lab.Shows("fast-forwarding cache", "Total 1 entry, 1 matched"),
            lab.Reset($"fast-forwarding cache {lab.Group}"), lab.Shows("fast-forwarding cache", "Total 0 entries, 0 matched"),
            .. lab.Burst("S"),
            lab.Shows($"fast-forwarding cache {lab.Source}", "Matched 20 packets"),
            lab.Shows("forwarding-table statistics", $"Matched 40 packets({lab.Bytes(40)} bytes), Wrong If 0 packets"),

            lab.Reset("forwarding-table incoming-interface GE2/0/1"), lab.Reset($"routing-table {lab.Source} {lab.Group}0"),
            lab.Shows("forwarding-table", "Forwarded 80 packets"),
            lab.Reset("forwarding-table incoming-interface GE1/0/1"),
            lab.Shows("forwarding-table", "Total 0 entries, 0 matched"), lab.Shows("routing-table", "Total 1 entry"),
            lab.Reset("forwarding event"), lab.Shows("forwarding event", "Total NoCache events sent: 0"),

            .. lab.Burst("S"), lab.Shows("forwarding-table", "Forwarded 40 packets"), "wait: 4m",
            lab.Shows("forwarding event", "Total NoCache events sent: 1", "Total inactive events sent: 1"),
        ]);
    }

    [Theory, MemberData(nameof(Versions))]
    public void Packets_that_fail_the_RPF_check_are_counted_under_their_channels_entry(int version)
    {
        var lab = new Lab(version);
        lab.Passes(
        [
            lab.Join("A1"), "wait: 1s", .. lab.Burst("S"), .. lab.Burst("Twin"),
            lab.Shows("forwarding-table", "Total 1 entry, 1 matched", $"Matched 20 packets({lab.Bytes(20)} bytes), Wrong If 20 packets"),
            lab.Shows("forwarding event", "Total WrongIF events sent: 1"),

            // The twin's link becomes the way to the source, and neither link's past counts for the other.
            lab.Configure($"{lab.Ip} rpf-route-static {lab.Source} {lab.Family.AddressBits} GE1/0/2\\n{lab.Name} routing\\n longest-match"),
            "wait: 1s", .. lab.Burst("Twin"),
            lab.Shows("forwarding-table", "Incoming interface: GigabitEthernet1/0/2",
                $"Matched 20 packets({lab.Bytes(20)} bytes), Wrong If 0 packets"),
        ]);
    }

    [Theory, MemberData(nameof(Versions))]
    public void Copies_that_lack_a_hop_or_exceed_the_MTU_are_counted_and_not_shown_as_forwarded(int version)
    {
        var lab = new Lab(version);
        var payload = new byte[1501 - Datagram.HeaderLength(lab.Family, routerAlert: false)];
        var large = new Datagram(Address.Parse(lab.Source), Address.Parse(lab.Group), IpProtocol.Udp, payload) { Ttl = 9 };
        lab.Passes(
        [
            lab.Join("A1"), "wait: 1s", .. lab.Burst("S", ttl: 1),
            $"inject: {{ host: S, frame: {Convert.ToHexString(IpFrame.Write(large, new(2)))} }}", "wait: 1s",
            lab.Shows("forwarding-table", "Matched 21 packets...", "Forwarded 0 packets"),
            lab.Shows("forwarding event", "... TTL, in both families: 20", "... MTU, in both families: 1"),
            lab.Reset("forwarding event"),
            lab.Shows("forwarding event", "... TTL, in both families: 0", "... MTU, in both families: 0"),
        ]);
    }

    [Theory]
    [InlineData(4, "sysname R", 0)]
    [InlineData(6, "sysname R", 2)]
    [InlineData(6, "ipv6 multicast cpu-forwarding max-copy-count 1", 6)]
    [InlineData(6, "ipv6 multicast cpu-forwarding max-copy-count 7", 0)]
    public void A_first_packet_goes_to_no_more_interfaces_than_the_copy_limit(int version, string line, int unserved)
    {
        var (lab, ports) = (new Lab(version), Enumerable.Range(1, Receivers).ToList());
        lab.Passes(
        [
            lab.Configure(line), .. ports.Select(n => lab.Join($"A{n}")), "wait: 1s", .. lab.Burst("S"),
            .. ports.Select(n => (Port: n, Packets: n > Receivers - unserved ? 19 : 20))
                .Select(each => $"wire: {{ end: R:GE2/0/{each.Port}, message: data, min: {each.Packets}, max: {each.Packets} }}"),
            lab.Shows("forwarding event", $"Total copies dropped for max-copy-count: {unserved}"),
        ]);
    }

    /// <summary>A router that is its own RP, with a source, a twin that has the source's address on another link, and receivers.</summary>
    private sealed class Lab(int version)
    {
        public Family Family => version == 4 ? Family.IPv4 : Family.IPv6;

        public string Ip => Family.Pick("ip", "ipv6");

        public string Name => Family.Pick("multicast", "ipv6 multicast");

        public string Source => On(100, 2);

        public string Group => Family.Pick("239.0.0.1", "ff1e::1");

        private string Pim => Family.Pick("pim", "ipv6 pim");

        private string Members => Family.Pick("igmp", "mld");

        public int Bytes(int packets) => packets * (72 + Family.Pick(20, 40));

        public string Join(string host) => $"join: {{ host: {host}, group: '{Group}' }}";

        /// <summary>Twenty packets, the first at once.</summary>
        public string[] Burst(string host, int ttl = 64) =>
            [$"send: {{ host: {host}, group: '{Group}', ttl: {ttl} }}", "wait: 1950ms", $"stop: {{ host: {host}, group: '{Group}' }}"];

        public string Configure(string lines) => $"configure: {{ device: R, lines: \"{Name} routing\\n#\\n{lines}\" }}";

        public string Reset(string what) => $"run: {{ device: R, command: 'reset {Name} {what}' }}";

        public string Shows(string what, params string[] lines) =>
            $"display: {{ device: R, command: 'display {Name} {what}', within: 1s, shows: ['{string.Join("', '", lines)}'] }}";

        public void Passes(string[] steps)
        {
            var ports = Enumerable.Range(1, Receivers).ToList();
            string[] lines =
            [
                $"{Name} routing", "#", $"{Members} non-stop-routing", $"{Pim} non-stop-routing", Pim, $" static-rp {On(100, 1)}",
                .. Link("1/0/1", 100, $"{Pim} sm"), .. Link("1/0/2", 101, $"{Pim} sm"),
                .. ports.SelectMany(n => Link($"2/0/{n}", n, $"{Members} enable")),
            ];
            (string Name, string Address, string Port)[] hosts =
                [("S", Source, "1/0/1"), ("Twin", Source, "1/0/2"), .. ports.Select(n => ($"A{n}", On(n, 2), $"2/0/{n}"))];
            var addresses = hosts.Select(host => $"{host.Name}: {{ address: '{host.Address}/{Family.Pick(24, 64)}' }}");
            TestLab.Passes($$"""
                devices: { R: { chassis: redundant, config: "{{string.Join("\\n", lines)}}" } }
                hosts: { {{string.Join(", ", addresses)}} }
                links: [{{string.Join(", ", hosts.Select(host => $"[{host.Name}, R:GE{host.Port}]"))}}]
                """, ["wait: 6s", .. steps]);
        }

        private string On(int subnet, int host) => Family.Pick($"10.0.{subnet}.{host}", $"2001:db8:{subnet}::{host}");

        private string[] Link(string port, int subnet, string protocol) =>
            [$"interface GigabitEthernet{port}", $" {Ip} address {On(subnet, 1)} {Family.Pick(24, 64)}", $" {protocol}"];
    }
}
