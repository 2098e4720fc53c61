using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Snooping;

/// <summary>The displays and resets of a running switch. They are written for IPv4, and translated for IPv6.</summary>
public sealed class SnoopingDisplayTests
{
    private const string Network = """
        devices:
          Q:
            config: |
              igmp-snooping
              vlan 1
               igmp-snooping enable
               igmp-snooping version 3
               igmp-snooping querier
               igmp-snooping general-query source-ip QUERIER
          S:
            config: |
              igmp-snooping
               global-enable
               host-tracking
               host-aging-time 300
              vlan 10
               port GigabitEthernet1/0/1 GigabitEthernet1/0/2 GigabitEthernet1/0/3 GigabitEthernet2/0/1
               igmp-snooping version 3
               igmp-snooping dot1p-priority 5
              interface GigabitEthernet1/0/3
               igmp-snooping static-group 239.7.0.1 vlan 10
               igmp-snooping static-router-port vlan 10
               mac-address multicast 0100-5e07-0109 vlan 10
        hosts:
          Camera: { address: "192.0.2.10/24" }
          Viewer: { address: "192.0.2.20/24" }
        links: [[Q:GE1/0/1, S:GE1/0/1], [S:GE1/0/2, Camera], [S:GE2/0/1, Viewer]]
        """;

    private const string Member = "Host slots (0 in total):\nHost ports (1 in total):\nGE2/0/1 (...)", None = "Total 0 entries.";

    private static readonly string[] Start =
    [
        "join: { host: Viewer, group: \"239.7.0.1\" }",
        "join: { host: Viewer, group: \"239.7.0.2\", sources: [\"192.0.2.10\"] }",
        "wait: 45s",
        "send: { host: Camera, group: \"239.7.0.1\" }",
        "wait: 1950ms",
        "stop: { host: Camera, group: \"239.7.0.1\" }",
        "wait: 1s",
    ];

    [Theory, InlineData(4), InlineData(6)]
    public void Each_display_shows_what_its_filters_leave(int ip) => Passes(ip,
        Shows("igmp-snooping global", "Global-enable: Enabled", "Host-aging-time: 300s", "Host-tracking: Enabled"),
        Shows("igmp-snooping vlan 10", "Elected querier: QUERIER", "Dot1p-priority: 5", "Special-query source IP: QUERIER"),
        Shows("igmp-snooping group", "Total 2 entries.", $"(0.0.0.0, 239.7.0.1)\n{Member}", $"(192.0.2.10, 239.7.0.2)\n{Member}"),
        Shows("igmp-snooping group 192.0.2.10 vlan 10 verbose", "Total 1 entries.", "Uptime: 00:00:4..."),
        Shows("igmp-snooping group interface GigabitEthernet 1/0/2", None),
        Shows("igmp-snooping group 239.7.0.1 slot 2", "Total 1 entries."),
        Shows("igmp-snooping group slot 1", None),
        Shows("igmp-snooping group vlan 1", None),
        Shows("igmp-snooping host-tracking vlan 10 group 239.7.0.2 source 192.0.2.10", "(192.0.2.10, 239.7.0.2)\nPort: GE2/0/1"),
        Shows("igmp-snooping router-port vlan 10", "Router ports (1 in total):\nGE1/0/1 (00:04:...)"),
        Shows("igmp-snooping static-group 239.7.0.1 vlan 10", "Host ports (1 in total):\nGE1/0/3"),
        Shows("igmp-snooping static-router-port", "Router ports (1 in total):\nGE1/0/3"),
        Shows("l2-multicast ip group 239.7.0.1 vlan 10", "Total 1 entries.", "GE1/0/3 (S)\nGE2/0/1 (D)"),
        Shows("l2-multicast ip source 192.0.2.10", "Total 1 entries.", "(192.0.2.10, 239.7.0.2)"),
        Shows("l2-multicast ip forwarding group 239.7.0.1", "GE1/0/3\nGE2/0/1\nMatched 20 packets"),
        Shows("l2-multicast ip forwarding group 239.7.0.1 slot 2", "Matched 0 packets"),
        Shows("l2-multicast mac 0100-5e07-0001 vlan 10", "Total 1 entries.", "GE1/0/3 (S)\nGE2/0/1 (D)"),
        Shows("l2-multicast mac 0100-5e07-0109", "Host ports (1 in total):\nGE1/0/3 (S)"),
        Shows("l2-multicast mac forwarding vlan 10", "Total 3 entries.", "Matched 20 packets", "MAC group address: 0100-5e07-0109"),
        Shows("mac-address multicast vlan 10", "0100-5e07-0109 10 Multicast GE1/0/3 N"),
        Shows("mac-address multicast count", "1 mac address(es) found."));

    [Theory, InlineData(4), InlineData(6)]
    public void Each_reset_empties_its_display(int ip) => Passes(ip,
        Shows("l2-multicast fast-forwarding cache vlan 10 239.7.0.1", "Total 1 entry, 1 matched", "Matched 20 packets"),
        Reset("l2-multicast fast-forwarding cache 239.7.0.2"),
        Shows("l2-multicast fast-forwarding cache", "Total 1 entry, 1 matched"),
        Reset("l2-multicast fast-forwarding cache vlan 10 all"),
        Shows("l2-multicast fast-forwarding cache", "Total 0 entries, 0 matched"),
        Shows("igmp-snooping statistics", "Received ... general queries: 2"),
        Reset("igmp-snooping statistics"),
        Shows("igmp-snooping statistics", "Received ... general queries: 0"),
        Reset("igmp-snooping group 239.7.0.2 192.0.2.10 vlan 10"),
        Shows("igmp-snooping group", "Total 1 entries."),
        Reset("igmp-snooping group all"),
        Shows("l2-multicast ip forwarding", "Total 1 entries.", "Host ports (1 in total):\nGE1/0/3"),
        Reset("igmp-snooping router-port all"),
        "display: { device: S, command: display igmp-snooping router-port, lacks: [GE1/0/1 ...], within: 1s }");

    private static string Shows(string command, params string[] blocks) => $"display: {{ device: S, command: \"display {command}\", "
        + $"within: 1s, shows: [{string.Join(", ", blocks.Select(block => $"\"{block.ReplaceLineEndings("\\n")}\""))}] }}";

    private static string Reset(string what) => $"run: {{ device: S, command: \"reset {what}\" }}";

    private static void Passes(int ip, params string[] steps)
    {
        (string IPv4, string IPv6)[] words =
        [
            ("igmp", "mld"), ("version 3", "version 2"), ("l2-", "ipv6 l2-"), ("239.7.0.", "ff1e::7:"), ("192.0.2.", "2001:db8::"),
            ("/24", "/64"), ("0.0.0.0", "::"), ("0100-5e07", "3333-0007"),
        ];
        TestLab.Passes(Translated(Network), [.. Start.Concat(steps).Select(Translated)]);

        string Translated(string text) => ip == 4
            ? text.Replace("QUERIER", "192.0.2.1")
            : words.Aggregate(text.Replace("QUERIER", "fe80::1"), (done, word) => done.Replace(word.IPv4, word.IPv6));
    }
}
