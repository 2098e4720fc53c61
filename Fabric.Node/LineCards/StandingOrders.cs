namespace Fabric.Node.LineCards;

/// <summary>The orders that one actor of a line card is carrying out. Each call returns what is news to that actor.</summary>
internal sealed class StandingOrders
{
    private ItemTable<Order> orders = new();

    // Given in an earlier session, and not yet again in this one. They are carried out until the sweep.
    private ItemTable<Order> stale = new();

    // Null unless the MPU is relearning facts. Then it has the orders that wait for the sweep.
    private ItemTable<Order>? withheld;

    public IEnumerable<Order> All => orders.Concat(stale);

    public bool IsEmpty => orders.Count + stale.Count == 0;

    public List<Change> Obey(IEnumerable<Change> changes)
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

        return news;
    }

    /// <summary>Costs nothing however many orders there are, unless the last session ended before its sweep.</summary>
    public void MarkStale(bool isRelearning)
    {
        withheld = isRelearning ? new() : null;
        if (stale.Count < orders.Count) (stale, orders) = (orders, stale);
        foreach (var order in orders) stale.Put(order);
        orders = new();
    }

    public List<Change> Sweep()
    {
        var waiting = withheld ?? new();
        withheld = null;
        var news = Obey(waiting.Select(order => new Change(order)));
        news.AddRange(stale.Select(order => new Change(order, Removed: true)));
        stale = new();
        return news;
    }
}
