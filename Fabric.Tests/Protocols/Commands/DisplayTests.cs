using System.Text.RegularExpressions;
using Fabric.Protocols.Forwarding;

namespace Fabric.Tests.Protocols.Commands;

public sealed class DisplayTests
{
    [Fact]
    public void The_PIM_routing_table_has_the_layout_of_the_guides() => Assert.Equal("""
         Total 0 (*, G) entry; 2 (S, G) entry

         (10.9.0.5, 232.1.1.1)
             Protocol: pim-ssm, Flag: ACT
             UpTime: 00:01:05
             Upstream interface: GigabitEthernet1/0/1
                 Upstream neighbor: 10.0.1.2
                 RPF prime neighbor: 10.0.1.2
             Downstream interface(s) information:
             Total number of downstreams: 1
                 1: GigabitEthernet2/0/1
                     Protocol: igmp, UpTime: 00:01:05, Expires: -

         (10.0.2.7, 232.1.1.10)
             Protocol: pim-ssm, Flag: LOC
             UpTime: 00:00:05
             Upstream interface: GigabitEthernet2/0/1
                 Upstream neighbor: NULL
                 RPF prime neighbor: NULL
             Downstream interface(s) information:
             Total number of downstreams: 1
                 1: GigabitEthernet1/0/1
                     Protocol: pim-ssm, UpTime: 00:00:05, Expires: 00:03:25

        """, SampleRouter.Show("dis pim rout"));

    /// <summary>Consecutive lines, set apart by semicolons, without their indent and runs of spaces.</summary>
    [Theory]
    [InlineData("igmp group", "IGMP groups in total: 2;GigabitEthernet2/0/1(10.0.2.1):;IGMP groups reported in total: 2;"
        + "Group address Last reporter Uptime Expires;225.1.1.1 10.0.2.9 1d:01h 00:02:03;232.1.1.1 10.0.2.100 00:01:05 off")]
    [InlineData("igmp group 232.1.1.1 verbose", "Group mode: Include;Compatibility version: IGMPv3;Source list (sources in total: 1):;"
        + "Source: 10.9.0.5;Uptime: 00:01:05;Expires: 00:03:15")]
    [InlineData("igmp group interface g1/0/1", "IGMP groups in total: 0")]
    [InlineData("mld group verbose", "Group address: FF1E::101;Last reporter: FE80::A;Uptime: 00:00:31;Expires: 00:03:48;"
        + "Group mode: Exclude;Compatibility version: MLDv1")]
    [InlineData("igmp interface g 2/0/1", "GigabitEthernet2/0/1(10.0.2.1):;IGMP is enabled.;IGMP version: 3;Query interval for IGMP: 125s;"
        + "Other querier present time for IGMP: 255s;Maximum query response time for IGMP: 10s;Querier for IGMP: 10.0.2.1 (This router);"
        + "IGMP groups reported in total: 2")]
    [InlineData("mld interface", "MLD version: 1;Query interval for MLD: 20s;Other querier present time for MLD: 65s")]
    [InlineData("pim interface", "Interface NbrCnt HelloInt DR-Pri DR-Address;GE1/0/1 1 30 1 10.0.1.2")]
    [InlineData("pim ipv6 interface", "GE1/0/1 0 30 1 FE80::1;(local)")]
    [InlineData("pim interface verbose", "PIM generation ID: 0x000000AB")]
    [InlineData("pim neighbor",
        "Total Number of Neighbors = 1;Neighbor Interface Uptime Expires Dr-Priority Mode;10.0.1.2 GE1/0/1 00:02:22 00:01:27 5")]
    [InlineData("pim neighbor verbose 10.0.1.2", "DR Priority: 5;Holdtime: 105 s")]
    [InlineData("pim neighbor 10.0.1.3", "Total Number of Neighbors = 0")]
    [InlineData("pim statistics", "Received PIM packets: 2;Sent PIM packets : 7;Valid Invalid Succeeded Failed;Hello : 0 0 6 1")]
    [InlineData("pim statistics", "JP : 0 1 0 0;BSM : 0 0 0 0;Assert : 0 1 0 0")]
    [InlineData("pim statistics", "DF : 0 0 0 0;AutoRP : 0 0 0 0;Dropped: 3;not-from-neighbor: 2;send-failed: 1")]
    [InlineData("pim claimed-route 10.9.1.1", "RPF-route selecting rule: preference-preferred;Route/mask: 10.9.0.0/16 (igp);"
        + "RPF interface: GigabitEthernet1/0/1, RPF neighbor: 10.0.1.2;Total number of (S,G) or (*,G) dependent on this route entry: 1;"
        + "(10.9.0.5, 232.1.1.1)")]
    [InlineData("interface register-tunnel 0", "Register-Tunnel0;Current state: UP")]
    [InlineData("interface register-tunnel0 brief", "Reg0 UP UP --")]
    [InlineData("interface register-tunnel brief down", "No interface matches.")]
    [InlineData("pim interface verbose", "Number of routers on network not using DR priority: 0;"
        + "Number of routers on network not using LAN delay: 1")]
    [InlineData("multicast rpf-info 10.9.0.5", "RPF information about source 10.9.0.5:;"
        + "RPF interface: GigabitEthernet1/0/1, RPF neighbor: 10.0.1.2;Referenced route/mask: 10.9.0.0/16;Referenced route type: igp")]
    [InlineData("ipv6 multicast rpf-info 2001:db8::1", "Referenced prefix/prefix length: 2001:DB8::/32;Referenced route type: unicast")]
    [InlineData("multicast rpf-info 192.0.2.1", "")]
    [InlineData("multicast forwarding-table slot 1", "Total 2 entries, 1 matched;00001. (10.9.0.5, 232.1.1.1);"
        + "Flags: 0x0;Uptime: 00:01:05, Timeout in: Never;Incoming interface: GigabitEthernet1/0/1;"
        + "List of 1 outgoing interfaces:;1: GigabitEthernet2/0/1;Matched 7 packets(700 bytes), Wrong If 0 packets;Forwarded 6 packets")]
    [InlineData("multicast forwarding-table statistics",
        "Total 2 entries, 2 matched;Inactive: 1, Discarding: 0;Matched 7 packets(700 bytes), Wrong If 0 packets;Forwarded 6 packets")]
    [InlineData("mrib interface g2/0/1", "Interface: GigabitEthernet2/0/1;Index: 0x00000002;Current state: up;MTU: 1500;Type: BROADCAST;"
        + "Protocol: IGMP;Address list:;1. Local address : 10.0.2.1/24")]
    [InlineData("ipv6 mrib interface", "Protocol: PIM-SM;Address list:;1. Local address : FE80::1/64;Interface: GigabitEthernet2/0/1")]
    [InlineData("mrib interface loop0", "")]
    [InlineData("multicast counters drops",
        "Slot Interface Protocol Counter Packets;1 - - dropped: ttl-expired 9;1 GE1/0/1 pim dropped: not-from-neighbor 2")]
    [InlineData("ip routing-table", "10.0.2.0/24 Direct 0 0 0.0.0.0 GE2/0/1;10.9.0.0/16 OSPF 10 2 10.0.1.2 GE1/0/1")]
    [InlineData("ip routing-table 10.9.9.9", "Destinations : 1 Routes : 1")]
    [InlineData("ipv6 routing-table",
        "Destination: 2001:DB8::/32 Protocol : Static;NextHop : FE80::9 Preference: 60;Interface : GE1/0/1 Cost : 0")]
    [InlineData("interface brief", "Loop0 ADM DOWN --;GE1/0/1 UP UP 10.0.1.1 uplink;GE2/0/1 UP UP 10.0.2.1")]
    [InlineData("interface g1/0/1",
        "Hardware address: 0200-0000-0001;Internet address: 10.0.1.1/24 (primary);IPv6 address: FE80::1/64 (link-local)")]
    [InlineData("device", "1 MPU Active 42 -;1 Line card Down - -")]
    [InlineData("version", "R1 uptime is 1 weeks, 1 days, 1 hours, 2 minutes;Epoch of the active MPU: 3")]
    [InlineData("current-configuration interface loop0", "#;interface LoopBack0;shutdown;#;return")]
    [InlineData("saved-configuration", "No configuration has been saved.")]
    public void A_display_shows_the_state(string command, string lines)
    {
        var shown = SampleRouter.Show($"display {command}").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains($";{lines};", $";{string.Join(';', shown.Select(line => Regex.Replace(line.Trim(), " +", " ")))};");
    }

    [Theory]
    [InlineData("pim routing-table 232.1.1.1", "232.1.1.1")]
    [InlineData("pim routing-table 232.1.1.0 mask 24 10.0.0.0 mask 255.255.0.0", "232.1.1.10")]
    [InlineData("pim routing-table incoming-interface g2/0/1", "232.1.1.10")]
    [InlineData("pim routing-table outgoing-interface include g2/0/1", "232.1.1.1")]
    [InlineData("pim routing-table outgoing-interface exclude g2/0/1", "232.1.1.10")]
    [InlineData("pim routing-table flags act mode ssm", "232.1.1.1")]
    [InlineData("pim routing-table mode sm", "")]
    [InlineData("pim routing-table proxy", "")]
    [InlineData("ipv6 pim routing-table", "")]
    [InlineData("multicast routing-table", "232.1.1.1 232.1.1.10")]
    [InlineData("multicast routing-table outgoing-interface match g1/0/1", "232.1.1.10")]
    [InlineData("multicast forwarding-table 10.9.0.5", "232.1.1.1")]
    public void A_filter_picks_entries(string command, string groups) =>
        Assert.Equal(groups, string.Join(' ', Regex.Matches(SampleRouter.Show($"display {command}"), @"232[.\d]+")));

    [Theory]
    [InlineData("multicast boundary", "239.0.0.0/8 GE1/0/1;239.2.0.0/16 GE1/0/2")]
    [InlineData("multicast boundary 239.1.1.1", "239.0.0.0/8 GE1/0/1")]
    [InlineData("multicast boundary 239.2.0.0 255.254.0.0", "239.0.0.0/8 GE1/0/1")]
    [InlineData("multicast boundary interface g1/0/2", "239.2.0.0/16 GE1/0/2")]
    [InlineData("ipv6 multicast boundary group", "FF1E::/16 GE1/0/2")]
    [InlineData("ipv6 multicast boundary group ff1e::1 128", "FF1E::/16 GE1/0/2")]
    [InlineData("ipv6 multicast boundary group ff2e::1", "")]
    [InlineData("ipv6 multicast boundary scope", "5 GE1/0/1")]
    [InlineData("ipv6 multicast boundary scope 4", "5 GE1/0/1")]
    [InlineData("ipv6 multicast boundary scope 8", "")]
    public void Boundaries_are_shown_as_configured(string command, string rows)
    {
        var session = new Session(
            "sys", "int g1/0/1", "port link-mode route", "multicast boundary 239.0.0.0 8", "ipv6 multicast boundary scope site-local",
            "int g1/0/2", "port link-mode route", "multicast boundary 239.2.0.0 16", "ipv6 multicast boundary ff1e:: 16");
        var lines = session.Type($"display {command}").Output.TrimEnd().Split('\n').Select(line => Regex.Replace(line.Trim(), " +", " "));
        Assert.Equal($"Boundary Interface;{rows}".TrimEnd(';'), string.Join(';', lines));
    }

    [Theory]
    [InlineData("pim vpn-instance red")]
    [InlineData("ipv6 multicast routing vpn red")]
    [InlineData("display ipv6 pim vpn-instance red neighbor")]
    [InlineData("display multicast vpn-instance red routing-table")]
    public void A_VPN_instance_that_does_not_exist_is_refused_with_the_reason(string line)
    {
        var reply = new Session("sys").Type(line);
        Assert.False(reply.Ok);
        Assert.Contains("The VPN instance red does not exist", reply.Output);
    }

    [Theory]
    [InlineData("10.9.0.5", "g1/0/1", "no-receivers")]
    [InlineData("10.9.0.5", "g2/0/1", "wrong-interface")]
    [InlineData("10.9.0.6", "g1/0/1", "no-routing-entry")]
    public void A_forwarding_entry_without_copies_says_why(string source, string incoming, string reason)
    {
        var entry = new ForwardingOrder(InterfaceName.Parse(incoming), new(Address.Parse(source), Address.Parse("232.1.1.1")), []);
        var shown = SampleRouter.Show("display multicast forwarding-table", change: state => state with
        {
            Entries = [state.Entries[1] with { Items = [entry with { FailsRpf = entry.Incoming != state.Entries[1].Upstream.Interface }] }],
            Readings = [new EntryReading(1, entry, 1, 100, 0)],
        });
        Assert.Contains($"Discards its packets: {reason}\n", shown);
    }

    [Fact]
    public void JSON_has_the_same_rows_with_addresses_as_strings_and_times_in_seconds() => Assert.Equal(
        """[{"source":"10.0.2.7","group":"232.1.1.10","rp":null,"isRp":false,"protocol":"pim-ssm","flags":["LOC"],"uptime":5,"""
        + """ "upstream":"GigabitEthernet2/0/1",""".Trim()
        + """ "upstreamNeighbor":null,"rpfPrimeNeighbor":null,""".Trim()
        + """ "downstreams":[{"interface":"GigabitEthernet1/0/1","protocol":"pim-ssm","uptime":5,"expires":205}],""".Trim()
        + """ "vector":null,"states":null}]""".Trim(),
        SampleRouter.Show("display pim routing-table 232.1.1.10", json: true).TrimEnd());

    [Fact]
    public void A_table_of_a_hundred_thousand_entries_is_shown_whole_and_in_order()
    {
        var text = SampleRouter.Show("display pim routing-table", change: state => state with
        {
            Entries =
            [
                .. Enumerable.Range(0, 100_000).Reverse().Select(i => state.Entries[1] with
                {
                    Channel = state.Entries[1].Channel with { Group = Address.Parse("232.0.0.0").Plus((uint)i) },
                }),
            ],
        });
        Assert.StartsWith(" Total 0 (*, G) entry; 100000 (S, G) entry\n\n (10.9.0.5, 232.0.0.0)\n", text);
        Assert.Contains("(10.9.0.5, 232.1.134.159)", text[^500..]);
    }
}
