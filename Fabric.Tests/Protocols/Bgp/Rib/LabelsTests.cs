using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Routing;

namespace Fabric.Tests.Protocols.Bgp.Rib;

public sealed class LabelsTests
{
    /// <summary>Enough for some dozens to want the same of a million labels.</summary>
    private static readonly int[] Many = [.. Enumerable.Range(0, 10_000)];

    [Fact]
    public void A_label_stands_for_one_target_for_as_long_as_any_route_leads_there()
    {
        var (labels, red) = (new Labels(), Target(100));
        var label = labels.Use(Route(1), red);
        Assert.Equal(label, labels.Use(Route(2), red));
        Assert.NotEqual(label, labels.Use(Route(1), Target(200)));
        Assert.Contains(new(label.Value, red), labels.Orders);
        labels.Use(Route(2), null);
        Assert.Equal([Target(200)], labels.Orders.Select(order => order.Hop));
    }

    [Fact]
    public void A_standby_that_has_seen_the_routes_in_another_order_ends_with_the_stored_labels()
    {
        var (active, standby) = (new Labels(), new Labels());
        Assert.Equal(Many.Length, Many.Select(n => Use(active, n)).Where(label => label is >= 4096 and < 1 << 20).Distinct().Count());
        foreach (var n in Enumerable.Reverse(Many)) Use(standby, n);
        Assert.NotEqual(active.Orders.ToHashSet(), standby.Orders.ToHashSet());

        var again = active.TakeUnstored().SelectMany(change => standby.Apply((LabelFact)change.Item, change.Removed)).ToList();
        foreach (var route in again) Use(standby, (int)route.Distinguisher.Bits);
        Assert.Equal(active.Orders.ToHashSet(), standby.Orders.ToHashSet());
        Assert.Empty(standby.TakeUnstored());

        standby.Use(Route(7), null);
        Assert.Equal([new(new LabelFact(Use(active, 7), Target(7)), Removed: true)], standby.TakeUnstored());
    }

    private static int Use(Labels labels, int n) => labels.Use(Route(n), Target(n)).Value;

    private static Nlri Route(int n) => new(Safi.Vpn, default, new((ulong)n));

    private static RemoteHop Target(int n) => new(Address.Parse("10.0.0.2"), n);
}
