using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;
using Fabric.Tests.Protocols.Routing;
using static Fabric.Tests.Protocols.Routing.TestRouter;

namespace Fabric.Tests.Protocols.Forwarding;

public class EntryIndexTests
{
    private static readonly Address Rp = Address.Parse("30.0.0.1");
    private static readonly Instant Start = new(1000);

    [Theory]
    [InlineData("ip route-static 20.1.0.0 16 10.0.1.9", "(20.1.0.1, 225.0.0.1) (20.1.0.1, 232.0.0.1)")]
    [InlineData("ip route-static 30.0.0.0 8 10.0.1.9", "(*, 225.0.0.1) (20.1.0.1, 225.0.0.1)")]
    [InlineData("ip route-static 40.0.0.0 8 10.0.1.9", "")]
    [InlineData("sysname Other", "")]
    public void A_change_marks_just_the_entries_that_depend_on_it(string line, string marked)
    {
        var (router, index) = Begin();
        foreach (var (source, group) in new[] { ("20.1.0.1", "232.0.0.1"), ("20.2.0.1", "232.0.0.1"), ("20.1.0.1", "225.0.0.1") })
        {
            index.Apply(new Change(new SourceFact(Name(2), new(Address.Parse(source), Address.Parse(group)), Start, Start)));
        }

        index.Apply(new Change(new GroupFact(Name(2), Address.Parse("225.0.0.1"), Start) { Mode = FilterMode.Exclude }));
        Derive(index);

        index.Apply(router.Type(line));

        Assert.Equal(marked, string.Join(' ', index.TakeDirty().Select(slot => slot.Channel).Order()));
    }

    /// <summary>Ten groups for each of ten sources in each of 20.0.0.0/16 to 20.9.0.0/16. The first nine of those have a route.</summary>
    [Theory]
    [InlineData("ip route-static 20.3.0.0 16 10.0.2.9 preference 5", 100)]
    [InlineData("ip route-static 20.3.0.7 32 10.0.2.9", 10)]
    [InlineData("ip route-static 20.3.0.0 16 10.0.2.9 preference 70", 0)]
    [InlineData("ip route-static 0.0.0.0 0 10.0.2.9", 100)]
    [InlineData("ip rpf-route-static 20.0.0.0 8 10.0.2.9 preference 61", 100)]
    [InlineData("ip rpf-route-static 20.0.0.0 8 10.0.2.9", 1000)]
    [InlineData("ipv6 route-static :: 0 2001:db8:1::9", 0)]
    [InlineData("multicast routing;longest-match", 0)]
    [InlineData("ip rpf-route-static 20.3.0.0 29 10.0.2.9 preference 61;multicast routing;longest-match", 70)]
    [InlineData("multicast routing;load-splitting source", 1000)]
    [InlineData("ipv6 multicast routing;load-splitting source", 0)]
    public void A_change_of_route_revisits_only_the_entries_whose_route_it_decides(string lines, int revisited)
    {
        var (router, index) = Begin();
        foreach (var subnet in Enumerable.Range(0, 9)) index.Apply(router.Type($"ip route-static 20.{subnet}.0.0 16 10.0.1.9"));
        foreach (var n in Enumerable.Range(0, 1000))
        {
            var channel = new Channel(Address.Parse($"20.{n / 100}.0.{n / 10 % 10 + 1}"), Address.Parse($"232.0.0.{n % 10 + 1}"));
            index.Apply(new Change(new SourceFact(Name(2), channel, Start, Start)));
        }

        Derive(index);

        foreach (var line in lines.Split(';')) index.Apply(router.Type(line));

        Assert.Equal(revisited, index.TakeDirty().Count);
    }

    [Fact]
    public void A_refreshed_timer_marks_nothing()
    {
        var (_, index) = Begin();
        var fact = new JoinFact(Name(2), new(Address.Parse("20.1.0.1"), Address.Parse("232.0.0.1")), Start, Start, Instant.Never);
        index.Apply(new Change(fact));
        Derive(index);
        index.Apply(new Change(fact.OnJoin(new(9000))));
        Assert.Empty(index.TakeDirty());
    }

    [Fact]
    public void The_SPT_bit_holds_before_it_has_come_back_as_a_fact()
    {
        var (router, index) = Begin();
        foreach (var port in new[] { 1, 2 })
        {
            var own = Address.Parse($"10.0.{port}.1");
            if (router.Apply(new Change(new PimInterfaceFact(Name(port), own, 1, own))) is { } topology) index.Apply(topology);
        }

        var channel = new Channel(Address.Parse("10.0.1.50"), Address.Parse("225.0.0.1"));
        Fact[] facts = [new FlowFact(1, Name(1), channel, Start), new FlowFact(1, Name(2), channel, Start)];
        foreach (var fact in facts.Append(new JoinFact(Name(2), channel, Start, Start, Instant.Never))) index.Apply(new Change(fact));
        Derive(index);

        index.Apply(new Change(facts[0], Removed: true));
        Derive(index);

        Assert.Single(OwnFacts(index).OfType<SptFact>());
    }

    [Fact]
    public void Any_history_gives_the_orders_of_its_last_facts() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        var (random, (router, index), facts) = (new Random(seed), Begin(), new ItemTable<Fact>());
        string[] rules = ["longest-match", "undo longest-match", "load-splitting source-group", "undo load-splitting"];
        foreach (var line in new[] { "ip rpf-route-static 20.1.0.0 16 10.0.1.8 preference 20", "multicast routing" })
        {
            index.Apply(router.Type(line));
        }

        for (var step = 0; step < 80; step++)
        {
            var change = new Change(RandomFact(random), Removed: random.Next(3) == 0);
            facts.Apply(change);
            if (change.Item is TreeFact) index.Apply(change);
            else if (router.Apply(change) is { } topology) index.Apply(topology);
            if (random.Next(10) == 0) index.Apply(router.Type(rules[random.Next(rules.Length)]));
            if (random.Next(2) == 0) Derive(index);
        }

        var orders = Derive(index);
        foreach (var own in OwnFacts(index)) facts.Apply(new Change(own));
        var fresh = new EntryIndex<EntrySlot>(channel => new(channel));
        fresh.Apply(new TopologyChange(router.Topology, [], [], []));
        foreach (var fact in facts.OfType<TreeFact>().OrderBy(_ => random.Next())) fresh.Apply(new Change(fact));
        Assert.Equal(Derive(fresh), orders);
    });

    private static (TestRouter, EntryIndex<EntrySlot>) Begin()
    {
        var (router, index) = (new TestRouter("pim", $"static-rp {Rp}", "quit"), new EntryIndex<EntrySlot>(channel => new(channel)));
        index.Apply(new TopologyChange(router.Topology, [], [], []));
        return (router, index);
    }

    private static HashSet<Order> Derive(EntryIndex<EntrySlot> index)
    {
        foreach (var slot in index.TakeDirty()) slot.Entry = EntryRules.Derive(index.InputOf(slot), slot.Entry);
        return [.. index.Slots.SelectMany(slot => slot.Entry?.Items ?? []).OfType<Order>()];
    }

    private static IEnumerable<EntryFact> OwnFacts(EntryIndex<EntrySlot> index) =>
        index.Slots.SelectMany(slot => slot.Entry?.Items ?? []).OfType<EntryFact>();

    private static Fact RandomFact(Random random)
    {
        var port = random.Next(1, 3);
        var (name, own, neighbor) = (Name(port), Address.Parse($"10.0.{port}.1"), Address.Parse($"10.0.{port}.{random.Next(8, 10)}"));
        var group = Address.Parse(random.Next(3) == 0 ? "232.0.0.1" : "225.0.0.1");
        var (shared, channel) = (Channel.Shared(group), new Channel(Address.Parse(random.Next(2) == 0 ? "20.1.0.1" : "10.0.1.50"), group));
        string[] prefixes = ["0.0.0.0/0", "20.0.0.0/8", "30.0.0.0/8"];
        return random.Next(10) switch
        {
            0 => Kernel(prefixes[random.Next(prefixes.Length)], RouteOrigin.Ospf, (port, $"{neighbor}"), (2, "10.0.2.9")),
            1 => new NeighborFact(name, neighbor, Start, Instant.Never, new(TimeSpan.MaxValue)),
            2 => new PimInterfaceFact(name, own, 1, random.Next(2) == 0 ? own : neighbor),
            3 => new GroupFact(name, group, Start) { Mode = FilterMode.Exclude },
            4 => new SourceFact(name, channel, Start, random.Next(2) == 0 ? Start : Instant.Never),
            5 => new JoinFact(name, channel, Start, Start, Instant.Never),
            6 => new JoinFact(name, shared, Start, Start, Instant.Never) { Rp = Rp },
            7 => new RptPruneFact(name, channel, Start, Start, Instant.Never),
            8 => new AssertFact(name, channel, new(false, (uint)random.Next(2) * 100, 0, neighbor), Start),
            _ => new FlowFact(1, name, channel, Start),
        };
    }
}
