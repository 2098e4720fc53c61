using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Pim.RouterLink;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>RFC 7761, 4.3.</summary>
public sealed class NeighborTests
{
    [Fact]
    public void The_first_Hello_leaves_at_random_within_5_seconds_and_the_others_every_30()
    {
        var firsts = Enumerable.Range(0, 10).Select(seed =>
        {
            var link = new RouterLink(4, seed);
            link.RunTo(70);
            var hellos = link.Take<Hello>();
            Assert.Equal([0, 30, 60], hellos.Select(hello => Math.Round(hello.At - hellos[0].At, 3)));
            var expected = new Hello(TimeSpan.FromSeconds(105)) { DrPriority = 1, PruneDelay = Delay(500, 2500), ReadsAttributes = true };
            Assert.All(hellos, hello => Assert.Equal(expected with { GenerationId = hellos[0].Message.GenerationId }, hello.Message));
            return hellos[0].At;
        }).ToList();
        Assert.All(firsts, at => Assert.InRange(at, 0, 5));
        Assert.Distinct(firsts);
    }

    /// <summary>RFC 5059, 3.5. This router's priority is 1.</summary>
    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(0, 9, 1)]
    [InlineData(5, 0, 0)]
    [InlineData(5, 9, 0)]
    public void A_newcomer_is_passed_on_by_the_router_that_is_DR_without_it(uint known, uint newcomer, int passed)
    {
        var link = new RouterLink(4);
        link.HearHello(1, Lasting with { DrPriority = known });
        link.PassedOn.Clear();
        link.HearHello(2, Lasting with { DrPriority = newcomer });
        Assert.Equal(passed, link.PassedOn.Count);
    }

    [Theory]
    [InlineData(2, 1, 1)]
    [InlineData(1, 2, 1)]
    [InlineData(1, 1, 0)]
    public void A_new_or_restarted_neighbor_draws_one_extra_Hello(int router, uint generation, int extra) => Assert.All([4, 6], ip =>
    {
        var link = new RouterLink(ip);
        link.HearHello(1);
        link.RunTo(10);
        link.TakeSent();
        link.HearHello(router, Lasting with { GenerationId = generation });
        link.RunTo(15);
        Assert.Equal(extra, link.Take<Hello>().Count);
        link.RunTo(35);
        Assert.InRange(Assert.Single(link.Take<Hello>()).At, 30, 35);
    });

    [Theory]
    [InlineData(105, 114.999, true)]
    [InlineData(105, 115, false)]
    [InlineData(0, 10, false)]
    [InlineData(65535, 70000, true)]
    public void A_neighbor_lasts_for_the_holdtime_of_its_last_Hello(int holdtime, double at, bool lasts)
    {
        var link = new RouterLink(4);
        link.HearHello(20);
        link.RunTo(10);
        link.HearHello(20, Lasting with { Holdtime = TimeSpan.FromSeconds(holdtime) });
        link.RunTo(at);
        Assert.Equal((lasts, lasts ? 20 : 10), (link.Facts.OfType<NeighborFact>().Any(), link.DesignatedRouter));
    }

    /// <summary>This router is number 10, with priority 5. A priority of -1 is a Hello without one.</summary>
    [Theory]
    [InlineData(1, 1, 10)]
    [InlineData(5, 5, 20)]
    [InlineData(5, 4, 10)]
    [InlineData(6, 5, 1)]
    [InlineData(uint.MaxValue, 6, 1)]
    [InlineData(-1, 0, 20)]
    [InlineData(9, -1, 20)]
    public void The_DR_has_the_highest_priority_if_all_state_one_and_then_the_highest_address(long of1, long of20, int elected) =>
        Assert.All([(4, false), (6, true)], each =>
        {
            var link = new RouterLink(each.Item1, 0, "hello-option dr-priority 5");
            (int Router, long Priority)[] hellos = each.Item2 ? [(20, of20), (1, of1)] : [(1, of1), (20, of20)];
            foreach (var (router, priority) in hellos)
            {
                link.HearHello(router, Lasting with { DrPriority = priority < 0 ? null : (uint)priority });
            }

            Assert.Equal(elected, link.DesignatedRouter);
        });

    [Fact]
    public void A_new_priority_is_announced_and_elected_at_once()
    {
        var link = new RouterLink(4);
        link.HearHello(20);
        link.RunTo(10);
        link.Set("hello-option dr-priority 2");
        var (at, hello) = link.Take<Hello>()[^1];
        Assert.Equal((10, 2u, 10), (at, hello.DrPriority, link.DesignatedRouter));
    }

    [Fact]
    public void A_secondary_address_belongs_to_the_neighbor_that_listed_it_last()
    {
        var link = new RouterLink(6);
        link.HearHello(1, Lasting with { Addresses = [link.Source(1), link.Source(2)] });
        link.HearHello(2, Lasting with { Addresses = [link.Source(2)] });
        var lists = link.Facts.OfType<NeighborFact>().OrderBy(neighbor => neighbor.Address).Select(neighbor => neighbor.Hello.Addresses);
        Assert.Equal([link.Source(1), link.Source(2)], lists.Select(list => list.Single()));
    }

    /// <summary>After 40 bytes of IPv6 and 38 of PIM, 1280 bytes have room for 66 addresses of 18.</summary>
    [Fact]
    public void A_Hello_lists_as_many_secondary_addresses_as_the_MTU_allows()
    {
        var link = new RouterLink(6);
        link.ChangePort(port => port with { Mtu = 1280 });
        link.Type([.. Enumerable.Range(1, 70).Select(number => $"ipv6 address 2001:db8::{number} 64")]);
        Assert.Equal(66, link.Take<Hello>()[^1].Message.Addresses.Count);
    }

    [Theory]
    [InlineData(4, "10.1.0.1")]
    [InlineData(4, "0.0.0.0")]
    [InlineData(4, "10.0.0.10")]
    [InlineData(6, "2001:db8::1")]
    public void A_Hello_from_no_other_router_on_the_link_is_counted_and_dropped(int ip, string sender)
    {
        var link = new RouterLink(ip);
        link.Receive(Lasting.From(Address.Parse(sender)));
        Assert.Equal((0, 1), (link.Facts.OfType<NeighborFact>().Count(), link.Count(Counter.BadSender)));
    }

    [Fact]
    public void A_neighbor_past_the_limit_is_counted_and_dropped()
    {
        var link = new RouterLink(4);
        for (var router = 0; router <= 1024; router++) link.HearHello(100 + router);
        Assert.Equal((1024, 1), (link.Facts.OfType<NeighborFact>().Count(), link.Count(Counter.OverLimit)));
    }

    [Fact]
    public void A_change_of_address_says_goodbye_from_the_old_one()
    {
        var link = new RouterLink(4);
        link.RunTo(10);
        link.TakeSent();
        link.Type("ip address 10.0.0.11 16");
        link.RunTo(15);
        var hellos = link.TakeSent().Select(each => (each.Datagram.Source, ((Hello)PimMessage.Parse(each.Datagram).Value).Holdtime));
        Assert.Equal([(link.Host(10), TimeSpan.Zero), (link.Host(11), TimeSpan.FromSeconds(105))], hellos);
    }

    [Fact]
    public void A_restored_interface_keeps_its_generation_ID_and_its_facts_and_a_restarted_one_does_not()
    {
        var link = new RouterLink(4);
        link.HearHello(20, Lasting with { Holdtime = TimeSpan.FromSeconds(105), PruneDelay = Delay(1, 2, tracks: true) });
        link.HearJoin(20);
        link.RunTo(10);
        var (facts, hello) = (link.Facts.ToHashSet(), link.Take<Hello>()[0].Message);

        link.Restore();
        Assert.Equal(facts, link.Facts.ToHashSet());
        Assert.Equal([(10, hello)], link.Take<Hello>());

        link.Restart(Protocol.Pim);
        link.RunTo(15);
        Assert.NotEqual(hello.GenerationId, Assert.Single(link.Take<Hello>()).Message.GenerationId);
    }
}
