using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Tests.Protocols.Snooping;

/// <summary>Where messages and data go. Each case runs in both families, with a router behind port 1.</summary>
public sealed class SnooperTests
{
    private const string V3 = "vlan version 3", Proxy = "vlan proxy enable";
    private const string OnlyG2 = "system acl basic 2000; system rule permit source G2 EXACTLY";

    [Theory]
    [InlineData("", "", "1 Query", "Query > 2 3 4 5")]
    [InlineData("", "2 Join G1", "1 Query G1", "Query G1 > 2")]
    [InlineData("", "", "2 Join G1", "Join G1 > 1")]
    [InlineData("", "2 Join G1", "3 Join G1", "")]
    [InlineData("", "2 Join G1, 1 Query", "3 Join G1", "Join G1 > 1")]
    [InlineData("", "2 Join G1, 4 Hello", "3 Join G1", "Join G1 > 1 4")]
    [InlineData("all undo report-aggregation", "2 Join G1", "3 Join G1", "Join G1 > 1")]
    [InlineData("", "", "2 Leave G1", "")]
    [InlineData("", "2 Join G1", "3 Leave G1", "")]
    [InlineData("", "2 Join G1, 3 Join G1", "2 Leave G1", "Query G1 > 2")]
    [InlineData("", "2 Join G1", "2 Leave G1", "Leave G1 > 1, Query G1 > 2")]
    [InlineData("2 fast-leave", "2 Join G1", "2 Leave G1", "Leave G1 > 1")]
    [InlineData("", "", "2 ToExclude G1", "ToExclude G1 > 1 3 4 5")]
    [InlineData(V3, "3 Allow G1 S1", "2 Allow G1 S1", "Allow G1 S1 > 1")]
    [InlineData(V3, "2 Allow G1 S1 S2", "2 Block G1 S1", "Block G1 S1 > 1, Query G1 S1 > 2")]
    [InlineData("4 static-router-port vlan 10", "", "2 Join G1", "Join G1 > 1 4")]
    [InlineData("4 router-port-deny", "", "4 Query", "")]
    [InlineData("4 router-port-deny; 4 static-router-port vlan 10", "", "4 Query", "Query > 1 2 3 5")]
    [InlineData($"{OnlyG2}; all group-policy 2000", "", "2 Join G1, 2 Join G2", "Join G2 > 1")]
    [InlineData("2 group-limit 1", "2 Join G1", "2 Join G2", "")]
    [InlineData(Proxy, "2 Join G1", "3 Join G1", "")]
    [InlineData(Proxy, "2 Join G1", "1 Query G1", "")]
    [InlineData(Proxy, "2 Join G1", "2 Leave G1", "Query G1 > 2")]
    public void A_message_goes_only_where_it_is_needed(string settings, string before, string heard, string sent)
    {
        foreach (var bridge in Bridges(settings, before))
        {
            bridge.TakeSent();
            bridge.Hear(heard);
            Assert.Equal(sent, bridge.TakeSent());
        }
    }

    [Theory]
    [InlineData("", "", 0, "all")]
    [InlineData("all drop-unknown", "", 0, "1")]
    [InlineData("vlan drop-unknown; 4 static-router-port vlan 10", "", 261, "4")]
    [InlineData("vlan disable", "2 Join G1", 0, "all")]
    [InlineData("all undo global-enable", "2 Join G1", 0, "all")]
    [InlineData("all undo global-enable; all enable vlan 10", "2 Join G1", 0, "1 2")]
    [InlineData("", "2 Join G1, 5 Join G1, 3 Join G2", 259, "1 2 5")]
    [InlineData("", "2 Join G1", 260, "all")]
    [InlineData("all host-aging-time 30", "2 Join G1", 30, "all")]
    [InlineData("all host-aging-time 30; vlan host-aging-time 300", "2 Join G1", 299, "2")]
    [InlineData("all router-aging-time 30", "2 Join G1", 30, "2")]
    [InlineData("all router-aging-time 30; vlan router-aging-time 40", "2 Join G1", 39, "1 2")]
    [InlineData("all router-aging-time 30", "2 Join G1, 4 Hello", 104, "2 4")]
    [InlineData("", "2 Join G1, 4 Hello", 105, "1 2")]
    [InlineData("4 router-port-deny vlan 10", "2 Join G1, 4 Hello, 4 Query", 0, "1 2")]
    [InlineData("4 router-port-deny vlan 11", "2 Join G1, 4 Query", 0, "1 2 4")]
    [InlineData("", "2 Join G1, 3 Join G1, 2 Leave G1", 1.9, "1 2 3")]
    [InlineData("", "2 Join G1, 3 Join G1, 2 Leave G1", 2, "1 3")]
    [InlineData("", "2 Join G1, 2 Leave G1, 2 Join G1 H7", 100, "1 2")]
    [InlineData("all last-member-query-interval 3", "2 Join G1, 2 Leave G1", 5.9, "1 2")]
    [InlineData("all last-member-query-interval 9; vlan last-member-query-interval 3", "2 Join G1, 2 Leave G1", 6, "all")]
    [InlineData("all fast-leave", "2 Join G1, 3 Join G1, 2 Leave G1", 0, "1 3")]
    [InlineData("all fast-leave vlan 11", "2 Join G1, 3 Join G1, 2 Leave G1", 0, "1 2 3")]
    [InlineData("2 fast-leave vlan 10", "2 Join G1, 3 Join G1, 2 Leave G1, 3 Leave G1", 0, "1 3")]
    [InlineData("", "2 ToExclude G1", 0, "all")]
    [InlineData("all version 3 vlan 10", "2 ToExclude G1, 3 Join G1", 0, "1 2 3")]
    [InlineData(V3, "2 Allow G1 S9, 3 Allow G1 S1, 4 ToExclude G1 S1", 0, "1 2 4")]
    [InlineData(V3, "2 ToExclude G1 S9, 3 ToExclude G1", 0, "1 3")]
    [InlineData(V3, "2 Allow G1 S1", 0, "1")]
    [InlineData(V3, "2 Allow G1 S1 S9, 2 Block G1 S9", 2, "1")]
    [InlineData(V3, "2 Join G1, 2 ToExclude G1 S9", 10, "1 2")]
    [InlineData("3 static-group G1 vlan 10", "3 Join G1, 3 Leave G1", 999, "3")]
    [InlineData("3 static-group G1 vlan 11", "", 0, "all")]
    [InlineData("3 static-group G1 source-ip S9 vlan 10", "", 0, "all")]
    [InlineData($"{V3}; 3 static-group G1 source-ip S9 vlan 10; 4 static-group G1 source-ip S1 vlan 10", "", 0, "1 3")]
    [InlineData($"{V3}; 3 static-group G1 vlan 10", "3 ToExclude G1 S9", 0, "1 3")]
    [InlineData("3 host-join G1 vlan 10; 3 fast-leave", "3 Leave G1", 9, "1 3")]
    [InlineData($"{OnlyG2}; 2 group-policy 2000 vlan 10", "2 Join G1, 3 Join G1", 0, "1 3")]
    [InlineData($"{OnlyG2}; all group-policy 2000; 3 static-group G1 vlan 10", "2 Join G1", 0, "1 3")]
    [InlineData($"{OnlyG2}; all group-policy 2000 vlan 11", "2 Join G1", 0, "1 2")]
    [InlineData("2 group-policy 2999", "2 Join G1", 0, "all")]
    [InlineData("2 group-limit 1", "2 Join G2, 2 Join G1, 3 Join G1", 0, "1 3")]
    [InlineData("2 group-limit 1 vlan 11", "2 Join G2, 2 Join G1", 0, "1 2")]
    [InlineData("2 group-limit 1; 2 overflow-replace", "2 Join G2, 2 Join G1", 0, "1 2")]
    [InlineData("2 group-limit 2; all overflow-replace", "2 Join G2, 2 Join G1, 2 Join G3", 0, "all")]
    [InlineData("all entry-limit 1", "2 Join G2, 3 Join G1", 0, "all")]
    [InlineData("all entry-limit 1", "2 Join G1, 3 Join G1", 0, "1 2 3")]
    [InlineData("all entry-limit 1; 4 static-group G2 vlan 10", "2 Join G1", 0, "all")]
    [InlineData("all entry-limit 1; all overflow-replace vlan 10", "2 Join G2, 2 Join G1", 0, "1 2")]
    [InlineData("system multicast-vlan 10; system multicast-vlan entry-limit 1", "2 Join G2, 3 Join G1", 0, "all")]
    public void Data_goes_to_members_and_routers(string settings, string heard, double second, string outlets)
    {
        foreach (var bridge in Bridges(settings, heard))
        {
            bridge.RunTo(second);
            Assert.Equal(outlets, bridge.Outlets());
        }
    }

    [Theory]
    [InlineData("vlan version 2", "1 4")]
    [InlineData("2 group-limit 1", "1 3 4")]
    [InlineData("2 group-limit 2", "1 2 3 4")]
    [InlineData("all entry-limit 0", "1 2 3 4")]
    [InlineData("1 router-port-deny", "2 3 4")]
    [InlineData("4 undo static-group G1 vlan 10", "1 2 3")]
    [InlineData("system interface g1/0/2; system port access vlan 1", "1 3 4")]
    [InlineData("vlan disable; vlan enable", "1 2 3 4")]
    [InlineData("system undo igmp-snooping", "all")]
    public void A_change_of_settings_acts_on_what_was_learned(string change, string outlets)
    {
        foreach (var bridge in Bridges($"{V3}; 4 static-group G1 vlan 10", "2 Join G1, 2 Join G2, 3 Join G1"))
        {
            bridge.Set(change);
            Assert.Equal(outlets, bridge.Outlets());
        }
    }

    [Theory]
    [InlineData("group all", "1 4")]
    [InlineData("group all vlan 1", "1 2 3 4")]
    [InlineData("group G2", "1 2 3 4")]
    [InlineData("group G1 vlan 10", "1 4")]
    [InlineData("group G1 S9", "1 2 4")]
    [InlineData("router-port vlan 10", "2 3 4")]
    public void A_reset_forgets_what_it_names_and_nothing_static(string what, string outlets)
    {
        foreach (var bridge in Bridges($"{V3}; 4 static-group G1 vlan 10", "2 Join G1, 3 Allow G1 S9"))
        {
            bridge.Run($"reset igmp-snooping {what}");
            Assert.Equal(outlets, bridge.Outlets());
        }
    }

    [Theory]
    [InlineData("2 group-limit 1", "group-limit")]
    [InlineData("all entry-limit 1", "entry-limit")]
    public void Each_refusal_is_counted_and_a_run_of_them_is_logged_once(string limit, string name)
    {
        foreach (var bridge in Bridges($"{limit}; vlan host-aging-time 9999", "2 Join G1, 2 Join G2, 2 Join G3"))
        {
            bridge.RunTo(599);
            bridge.Hear("2 Join G2");
            Assert.Equal((3, name), (bridge[Counter.OverLimit], bridge.Notifications.Single().Name));

            bridge.RunTo(1199);
            bridge.Hear("2 Join G2");
            Assert.Equal(2, bridge.Notifications.Count);
        }
    }

    [Fact]
    public void A_port_that_comes_back_has_no_members_and_is_asked_twice_in_the_queriers_name()
    {
        foreach (var bridge in Bridges("", "2 Join G1, 3 Join G1"))
        {
            bridge.Unplug(2);
            bridge.TakeSent();
            bridge.Unplug();
            bridge.RunTo(60);

            var querier = bridge.AddressOf("H1");
            Assert.Equal([(0, "Query", "2", querier), (2, "Query", "2", querier)],
                bridge.TakeFrames().Select(frame => (frame.At, frame.Text, frame.Ports, frame.Datagram.Source)));
            Assert.Equal("1 3", bridge.Outlets());
        }
    }

    [Fact]
    public void A_new_snooper_ends_nothing_before_a_query_could_be_answered()
    {
        foreach (var bridge in Bridges(V3, "2 Join G1, 3 Allow G1 S9, 4 ToExclude G1 S9"))
        {
            bridge.RunTo(250);
            bridge.Restore();
            bridge.RunTo(250 + 134);
            Assert.Equal("1 2 3", bridge.Outlets());
            bridge.RunTo(250 + 135);
            Assert.Equal("all", bridge.Outlets());
        }
    }

    [Fact]
    public void An_IGMPv1_member_is_not_ended_by_anothers_leave()
    {
        var bridge = new TestBridge(4);
        bridge.Hear("2 V1 G1, 2 Join G1 H7, 2 Leave G1 H7");
        bridge.RunTo(100);
        Assert.Equal("2", bridge.Outlets());
    }

    [Fact]
    public void A_query_from_no_address_is_passed_on_and_makes_no_router_port()
    {
        var bridge = new TestBridge(4, "vlan drop-unknown");
        bridge.Hear(1, new Query(MembershipVersion.V2, Address.Any(Family.IPv4), TimeSpan.FromSeconds(1)).From(Address.Any(Family.IPv4)));
        Assert.Equal(("Query > 2 3 4 5", ""), (bridge.TakeSent(), bridge.Outlets()));
    }

    [Fact]
    public void A_report_of_a_link_local_group_makes_no_entry()
    {
        foreach (var bridge in Bridges("", ""))
        {
            var (group, facts) = (Address.Parse(bridge.Family.Pick("224.0.0.251", "ff02::1:ff00:7")), bridge.Facts.Count);
            bridge.Hear(2, Report.Join(MembershipVersion.V2, group).From(bridge.AddressOf("H2")));
            Assert.Equal(facts, bridge.Facts.Count);
        }
    }

    [Fact]
    public void A_message_that_is_cut_short_is_counted_and_goes_nowhere()
    {
        foreach (var bridge in Bridges(V3, ""))
        {
            var whole = new Report(MembershipVersion.V3, [new(RecordType.Allow, bridge.AddressOf("G1"), [bridge.AddressOf("S9")])])
                .From(bridge.AddressOf("H2"));
            bridge.TakeSent();
            for (var length = 4; length < whole.Payload.Length; length++)
            {
                byte[] part = [whole.Payload.Span[0], 0, 0, 0, .. whole.Payload.Span[4..length]];
                bridge.Hear(2, Datagram.Checksummed(whole.Source, whole.Destination, whole.Protocol, part) with { HasRouterAlert = true });
            }

            Assert.Equal((whole.Payload.Length - 4, "", "all"), (bridge[Counter.Malformed], bridge.TakeSent(), bridge.Outlets()));
        }
    }

    internal static IEnumerable<TestBridge> Bridges(string settings, string heard)
    {
        foreach (var ip in new[] { 4, 6 })
        {
            var bridge = new TestBridge(ip, settings);
            bridge.Hear($"1 Query, {heard}".TrimEnd(',', ' '));
            yield return bridge;
        }
    }
}
