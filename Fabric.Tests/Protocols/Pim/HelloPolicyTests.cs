using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Tests.Protocols.Pim;

public sealed class HelloPolicyTests
{
    [Theory]
    [InlineData(4, "acl basic 2000", "rule permit source 10.0.0.1 0")]
    [InlineData(6, "acl ipv6 basic 2000", "rule permit source fe80::1 128")]
    public void A_policy_drops_the_neighbors_and_the_Hellos_that_it_denies(int ip, string acl, string rule)
    {
        var link = new RouterLink(ip);
        link.HearHello(1);
        link.HearHello(20);
        link.Type(acl, rule, "int g1/0/1");
        link.Set("neighbor-policy 2000");
        link.HearHello(20);
        Assert.Equal([1], Neighbors(link));
        Assert.Equal((RouterLink.Own, 1), (link.DesignatedRouter, link.Count(Counter.Filtered)));
    }

    [Fact]
    public void A_generation_ID_can_be_required()
    {
        var link = new RouterLink(4, 0, "require-genid");
        link.HearHello(1);
        link.HearHello(2, RouterLink.Lasting with { GenerationId = null });
        Assert.Equal([1], Neighbors(link));
    }

    [Fact]
    public void A_passive_interface_says_goodbye_once_and_comes_back_as_a_new_router()
    {
        var link = new RouterLink(4);
        link.HearHello(20);
        link.Join(20);
        link.RunTo(10);
        var generation = link.Take<Hello>()[0].Message.GenerationId;
        link.Set("passive");
        link.HearHello(20);
        link.RunTo(500);
        Assert.Equal(TimeSpan.Zero, Assert.IsType<Hello>(Assert.Single(link.Take<PimMessage>()).Message).Holdtime);
        Assert.Empty(Neighbors(link));
        Assert.Equal(RouterLink.Own, link.DesignatedRouter);

        link.Type("undo pim passive");
        Assert.NotEqual(generation, Assert.Single(link.Take<Hello>()).Message.GenerationId);
    }

    [Theory]
    [InlineData("pim", null, false)]
    [InlineData("pim;bidir-pim enable", null, true)]
    [InlineData("undo pim sm;pim dm", 60, false)]
    [InlineData("undo pim sm;pim dm;pim;state-refresh-interval 70;bidir-pim enable", 70, false)]
    [InlineData("undo pim sm;pim dm;undo pim state-refresh-capable", null, false)]
    public void A_Hello_says_what_the_mode_can_do(string lines, int? refresh, bool bidir)
    {
        var link = new RouterLink(4);
        link.Type(lines.Split(';'));
        link.RunTo(5);
        var hello = link.Take<Hello>()[^1].Message;
        Assert.Equal((refresh, bidir), ((int?)hello.StateRefreshInterval?.TotalSeconds, hello.IsBidirCapable));
    }

    [Theory]
    [InlineData("snmp-agent trap enable pim", "neighbor-loss 10.0.0.1 on GigabitEthernet1/0/1")]
    [InlineData("undo snmp-agent trap enable pim neighbor-loss", "")]
    [InlineData("undo snmp-agent trap enable pim;pim;bidir-pim enable", "neighbor-not-bidir 10.0.0.1 on GigabitEthernet1/0/1")]
    public void A_neighbor_that_is_lost_or_lacks_BIDIR_is_reported(string lines, string reported)
    {
        var link = new RouterLink(4);
        link.Type(lines.Split(';'));
        link.HearHello(1, new(TimeSpan.FromSeconds(3)));
        link.RunTo(5);
        Assert.Equal(reported, string.Join(';', link.Notifications.Select(each => $"{each.Name} {each.Detail}")));
    }

    private static IEnumerable<int> Neighbors(RouterLink link) =>
        link.Facts.OfType<NeighborFact>().Select(each => RouterLink.NumberOf(each.Address));
}
