namespace Fabric.Tests.Node.Labs.Unicast;

/// <summary>The IGP as a device sees it. The same lab runs on Linux.</summary>
public class IgpLabTests
{
    internal const string Pair = """
        devices:
          A:
            config: |
              interface GigabitEthernet1/0/1
               ip address 10.1.0.1 24
               ipv6 address 2001:db8:1::1 64
              interface GigabitEthernet1/0/2
               ip address 10.2.0.1 24
          B:
            config: |
              interface GigabitEthernet1/0/1
               ip address 10.1.0.2 24
               ipv6 address 2001:db8:1::2 64
               ipv6 address fe80::b link-local
              interface GigabitEthernet1/0/2
               ip address 10.2.0.2 24
              interface LoopBack0
               ip address 2.2.2.2 32
               ipv6 address 2001:db8:2::2 128
        links: [[A:GE1/0/1, B:GE1/0/1], [A:GE1/0/2, B:GE1/0/2]]
        igp:
          - members: [A, B]
            protocol: isis
            cost: { A:GE1/0/2: 7 }
            redistribute: { B: [static] }
        """;

    private const string Direct = "2.2.2.2/32 IS...IS 15 1 10.1.0.2 ...";
    private const string Dear = "2.2.2.2/32 IS...IS 15 7 10.2.0.2 ...";

    internal static readonly string[] Steps =
    [
        Routes("shows", Direct),
        "display: { device: A, command: 'display ipv6 routing-table 2001:db8:2::2', shows: ['NextHop : fe80::b Preference: 15'] }",
        "link: { end: 'B:GE1/0/1', state: down }", Routes("shows", Dear),
        "link: { end: 'B:GE1/0/1', state: up }", Routes("shows", Direct),
        "configure: { device: B, lines: [interface GigabitEthernet1/0/1, shutdown] }", Routes("shows", Dear),
        "configure: { device: B, lines: [interface GigabitEthernet1/0/1, undo shutdown] }", Routes("shows", Direct),
        "configure: { device: B, lines: ip route-static 172.16.0.0 12 10.2.0.9 }", Routes("shows", "172.16.0.0/12 IS...IS 15 ..."),
        "configure: { device: B, lines: undo ip route-static 172.16.0.0 12 }", Routes("lacks", "172.16.0.0/12 ..."),
        "link: { end: 'B:GE1/0/1', state: cut }", "kill: { device: B, card: all }", "wait: 1s", Routes("shows", Direct),
    ];

    [Fact]
    public void The_IGP_follows_links_shutdowns_and_static_routes_and_notices_neither_a_cut_nor_a_kill() => TestLab.Passes(Pair, Steps);

    private static string Routes(string check, string line) =>
        $"display: {{ device: A, command: display ip routing-table, {check}: ['{line}'] }}";
}
