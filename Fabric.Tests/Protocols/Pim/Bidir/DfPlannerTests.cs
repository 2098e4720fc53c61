using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Pim.Bidir;

public sealed class DfPlannerTests
{
    private const string Route = "ip route-static 9.0.0.0 8 10.0.1.2";

    private static readonly Address Rp = Address.Parse("9.9.9.9");

    /// <summary>Each port's number, and the preference that it offers.</summary>
    [Theory]
    [InlineData("", "1:none 2:none")]
    [InlineData(Route, "1:none 2:60")]
    [InlineData($"{Route};ip route-static 9.9.9.9 32 10.0.2.2 preference 7", "1:7 2:none")]
    [InlineData($"{Route};ip rpf-route-static 9.0.0.0 8 10.0.2.2", "1:1 2:none")]
    [InlineData($"{Route};int g1/0/1;shutdown", "2:none")]
    [InlineData($"{Route};int g1/0/2;pim passive", "1:none")]
    [InlineData("int loop0;ip address 9.9.9.9 32", "1:0 2:0")]
    [InlineData("int g1/0/1;ip address 9.9.9.1 24", "2:0")]
    [InlineData($"{Route};pim;undo bidir-pim enable", "")]
    public void Each_link_is_told_what_to_offer(string lines, string offers)
    {
        var router = Router(lines);
        Assert.Equal(offers, string.Join(' ', router.Orders.OfType<DfOrder>().OrderBy(order => order.Interface)
            .Select(order => $"{order.Interface.Brief[^1]}:{(order.Metric.IsInfinite ? "none" : order.Metric.Preference)}")));
    }

    [Fact]
    public void A_winner_is_the_forwarder_until_its_path_is_lost()
    {
        var (router, own) = (Router(Route), Address.Parse("10.0.2.1"));
        var won = new DfFact(TestRouter.Name(2), Rp, DfState.Win, new(60, 0), default, default, new(own, new(60, 0)));
        Assert.Equal([(Family.IPv4, TestRouter.Name(2))], router.Apply(new Change(won)).Links);
        Assert.Equal(own, ForwarderOn(router, 2));
        Assert.Contains((Family.IPv4, TestRouter.Name(2)), router.Type($"undo {Route}").Links);
        Assert.Null(ForwarderOn(router, 2));
    }

    [Fact]
    public void A_passive_interface_and_a_querier_without_PIM_forward_with_no_election()
    {
        var router = Router($"{Route};int g1/0/2;pim passive;int g1/0/3;igmp enable");
        Assert.Equal(Address.Parse("10.0.2.1"), ForwarderOn(router, 2));
        router.Add(new QuerierFact(TestRouter.Name(3), Address.Parse("10.0.3.1"), IsLocal: true, default));
        Assert.Equal(Address.Parse("10.0.3.1"), ForwarderOn(router, 3));
        router.Add(new QuerierFact(TestRouter.Name(3), Address.Parse("1.1.1.1"), IsLocal: false, default));
        Assert.Null(ForwarderOn(router, 3));
    }

    private static Address? ForwarderOn(TestRouter router, int port) =>
        router.Topology.Multicast.IPv4[TestRouter.Name(port)].ForwarderFor(Rp);

    private static TestRouter Router(string lines)
    {
        var router = new TestRouter("pim", "bidir-pim enable", $"static-rp {Rp} bidir");
        foreach (var line in lines.Split(';')) router.Type(line);
        return router;
    }
}
