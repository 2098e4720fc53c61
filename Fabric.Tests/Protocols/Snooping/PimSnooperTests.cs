using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snooping.Pim;

namespace Fabric.Tests.Protocols.Snooping;

/// <summary>RFC 8220 in both families. Each port has a PIM router, and that of port 1 is upstream.</summary>
public sealed class PimSnooperTests
{
    private const string On = "vlan pim-snooping enable";

    [Theory]
    [InlineData("2 +*", 0, "1 2")]
    [InlineData("2 +S, 3 +*", 0, "1 2 3")]
    [InlineData("2 +*, 3 +*, 2 -*", 2.9, "1 2 3")]
    [InlineData("2 +*, 3 +*, 2 -*", 3, "1 3")]
    [InlineData("2 +*, 2 -*, 2 +*", 10, "1 2")]
    [InlineData("2 +* -R, 3 +*", 3, "1 3")]
    [InlineData("2 +* -R, 2 +*", 3, "1 2")]
    [InlineData("2 +* -R, 2 +R", 3, "1 2")]
    [InlineData("2 +* -R, 2 +S", 3, "1 2")]
    [InlineData("2 +*", 59, "1 2")]
    [InlineData("2 +*", 60, "all")]
    [InlineData("1 +*", 0, "all")]
    public void A_stream_goes_to_the_routers_that_joined_it(string heard, double second, string outlets)
    {
        foreach (var bridge in Bridges(On, heard))
        {
            bridge.RunTo(second);
            Assert.Equal(outlets, bridge.Outlets());
        }
    }

    [Theory]
    [InlineData("3 +*", "PimJoin > 1")]
    [InlineData("3 -*", "PimPrune > 1, PimPrune > 2")]
    [InlineData("3 +* -R", "PimJoin > 1, PimPrune > 2")]
    public void A_join_goes_upstream_alone_and_a_prune_to_those_who_may_override_it(string heard, string sent)
    {
        foreach (var bridge in Bridges(On, "2 +*"))
        {
            bridge.TakeSent();
            Hear(bridge, heard);
            Assert.Equal(sent, bridge.TakeSent());
        }
    }

    [Fact]
    public void A_static_router_port_gets_every_stream_and_so_do_all_routers_without_PIM_snooping()
    {
        foreach (var bridge in Bridges($"{On}; 4 static-router-port vlan 10; 3 static-group G1 vlan 10", ""))
        {
            Assert.Equal("3 4", bridge.Outlets());
            bridge.Set("vlan undo pim-snooping enable");
            Assert.Equal("1 2 3 4 5", bridge.Outlets());
        }
    }

    [Fact]
    public void A_switchover_gives_an_aggregates_neighbors_and_joins_their_graceful_restart_times()
    {
        const string Restart = "vlan pim-snooping graceful-restart";
        foreach (var bridge in Bridges($"{On}; {Restart} neighbor-aging-time 400; {Restart} join-aging-time 300", "2 +*, 5 +*"))
        {
            bridge.SwitchOver();
            bridge.RunTo(299);
            Assert.Equal("1 5", bridge.Outlets());
            bridge.RunTo(399);
            Assert.Equal(("all", bridge.AddressOf("H5")), (bridge.Outlets(), bridge.Facts.OfType<SnoopedNeighborFact>().Single().Address));
            bridge.RunTo(400);
            Assert.Empty(bridge.Facts.OfType<SnoopedNeighborFact>());
        }
    }

    private static IEnumerable<TestBridge> Bridges(string settings, string heard)
    {
        foreach (var bridge in SnooperTests.Bridges(settings, "1 Hello, 2 Hello, 3 Hello, 4 Hello, 5 Hello"))
        {
            Hear(bridge, heard);
            yield return bridge;
        }
    }

    /// <summary>After its port, each message joins or prunes the shared tree, the source's, or the source on the shared one.</summary>
    private static void Hear(TestBridge bridge, string messages)
    {
        foreach (var words in messages.Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(message => message.Split(' ')))
        {
            var sources = words[1..].ToLookup(word => word[0], word => word[1] switch
            {
                '*' => new TreeSource(bridge.AddressOf("S1"), SourceBits.Sparse | SourceBits.Wildcard | SourceBits.RpTree),
                'R' => new(bridge.AddressOf("S9"), SourceBits.Sparse | SourceBits.RpTree),
                _ => new(bridge.AddressOf("S9")),
            });
            GroupSet set = new(Prefix.Host(bridge.AddressOf("G1")), [.. sources['+']], [.. sources['-']]);
            var message = new JoinPrune(bridge.AddressOf("H1"), TimeSpan.FromSeconds(60), [set]);
            bridge.Hear(int.Parse(words[0], provider: null), message.From(bridge.AddressOf($"H{words[0]}")));
        }
    }
}
