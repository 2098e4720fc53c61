using System.Diagnostics;
using Akka.Actor;
using Fabric.Node.Backplane;

namespace Fabric.Node.LineCards;

/// <summary>What a VPN instance holds for one interface's actor, so that the actor can restart from it.</summary>
internal sealed class OwnedInterface(IActorRef actor, SetLink link)
{
    private ItemTable<Order> orders = new();

    // Given in an earlier session, and not yet again in this one. They are carried out until the sweep.
    private ItemTable<Order> stale = new();

    // Null unless the MPU is relearning facts. Then it has the orders that wait for the sweep.
    private ItemTable<Order>? withheld;

    public IActorRef Actor => actor;

    public SetLink Link { get; private set; } = link;

    public ItemTable<Fact> Facts { get; } = new();

    public void Restore(int term) => actor.Tell(new Restore(Link, Facts.ToArray(), [.. orders, .. stale], term));

    public void Configure(SetLink next)
    {
        if (next != Link) actor.Tell(Link = next);
    }

    public void Obey(IEnumerable<Change> changes, ActivityContext cause)
    {
        var news = new List<Change>();
        foreach (var change in changes)
        {
            withheld?.Remove(change.Item.Key);
            if (withheld is not null && change is (Order order, false)
                && order.StopsMoreThan(orders.Find(order.Key) ?? stale.Find(order.Key)))
            {
                withheld.Put(order);
                continue;
            }

            var earlier = change.Item is Order ? orders.Apply(change) ?? (stale.Count > 0 ? stale.Remove(change.Item.Key) : null) : null;
            if (change.Removed ? earlier is not null : earlier != change.Item) news.Add(change);
        }

        if (news.Count > 0) actor.Tell(new Parcel([.. news], cause));
    }

    /// <summary>Costs nothing however many orders there are, unless the last session ended before its sweep.</summary>
    public void MarkStale(bool isRelearning)
    {
        withheld = isRelearning ? new() : null;
        if (stale.Count < orders.Count) (stale, orders) = (orders, stale);
        foreach (var order in orders) stale.Put(order);
        orders = new();
    }

    public void Sweep()
    {
        var waiting = withheld ?? new();
        withheld = null;
        foreach (var parcel in Parcel.Split(waiting)) Obey(parcel.Changes, default);
        foreach (var parcel in Parcel.Split(stale.Select(order => new Change(order, Removed: true)))) actor.Tell(parcel);
        stale = new();
    }
}
