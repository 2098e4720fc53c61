using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Routing;

namespace Fabric.Tests.Protocols.Mtrace;

/// <summary>A router between 10.0.2.2 downstream and 10.0.1.2 upstream, which has a route and no other state.</summary>
public class TraceHopTests
{
    private static readonly InterfaceName Up = InterfaceName.Parse("g1/0/1"), Down = InterfaceName.Parse("g1/0/2");
    private static readonly Address Client = Address.Parse("10.0.8.8"), Upstream = Address.Parse("10.0.1.2");

    /// <summary>1500 bytes hold 45 blocks of version 1, or 27 of version 2.</summary>
    [Theory]
    [InlineData(1, 44, "Request 45 NoError")]
    [InlineData(1, 45, "Reply 45 NoSpace")]
    [InlineData(2, 26, "Request 27 NoError")]
    [InlineData(2, 27, "Reply 27 NoSpace, Request 28 NoError")]
    public void A_Request_that_is_full_goes_back_to_the_client(int version, int blocks, string sent) => Assert.Equal(
        sent,
        string.Join(", ", Answer(RequestOf(version, blocks), []).Select(each => each.Message)
            .Select(message => $"{message.Kind} {message.HopsSoFar} {message.Blocks[^1].Code}")));

    [Theory]
    [InlineData(true, "10.0.1.2", "NoError")]
    [InlineData(false, "10.0.8.8", "UnknownQuery")]
    public void An_unknown_extended_query_is_passed_on_only_if_it_is_transitive(bool isTransitive, string to, string code)
    {
        var request = RequestOf(2, 1) with { ExtendedQueries = [new(7, [0, 1], isTransitive)] };
        var sent = Assert.Single(Answer(request, []));
        Assert.Equal((to, code, request.ExtendedQueries), ($"{sent.To}", $"{sent.Message.Blocks[1].Code}", sent.Message.ExtendedQueries));
    }

    [Fact]
    public void Counts_are_summed_over_the_line_cards_and_left_out_if_one_is_silent()
    {
        var card = new TrafficReading(Up, Down, default) { Received = 5, Sent = 3, Matched = 2 };
        var (summed, unknown) = (BlockWith([card, card with { Matched = null }]), BlockWith(null));
        Assert.Equal((10UL, 6UL, 2UL), (summed.InputPackets, summed.OutputPackets, summed.ChannelPackets));
        Assert.Equal((null, null, null), (unknown.InputPackets, unknown.OutputPackets, unknown.ChannelPackets));

        static ResponseBlock BlockWith(TrafficReading[] counts) => Answer(RequestOf(2, 1), counts).Single().Message.Blocks[1];
    }

    [Fact]
    public void The_router_answers_a_hundred_in_any_second()
    {
        var gate = new QueryGate();
        var answered = Enumerable.Range(0, 2000).Where(at => gate.Refusal(RequestOf(2, 1), new(at)) is null);
        Assert.Equal([.. Enumerable.Range(0, 100), .. Enumerable.Range(1000, 100)], answered);
    }

    private static TraceMessage RequestOf(int version, int blocks) =>
        new((TraceVersion)version, TraceKind.Request, 255, new(Address.Parse("10.9.0.1"), Address.Any(Family.IPv4)), Client, 1)
        {
            Blocks = [.. Enumerable.Repeat(ResponseBlock.Zeroed(Family.IPv4), blocks)],
        };

    private static IEnumerable<Departure> Answer(TraceMessage request, TrafficReading[] counts)
    {
        var route = new Route(Prefix.Parse("10.9.0.0/16"), RouteOrigin.Ospf, 10, 1, [new(Up, Upstream)]);
        var pim = new MulticastLink(RunsPim: true, ServesMembers: true, []);
        var topology = new Topology
        {
            Links = Topology.Empty.Links.Add(Up, new(Up, true, default, 1500, [Prefix.Parse("10.0.1.1/24")]))
                .Add(Down, new(Down, true, default, 1500, [Prefix.Parse("10.0.2.1/24")])),
            Multicast = new(Topology.Empty.Multicast.IPv4.Add(Up, pim).Add(Down, pim), []),
            Routes = new(RouteTable.Empty.With(route.Prefix, route), RouteTable.Empty),
        };
        var arrival = new Arrival(request, Down, Address.Parse("10.0.2.2"), Address.Parse("10.0.2.1"), default);
        return new TraceHop(arrival, topology, TracedState.None).Finish(counts);
    }
}
