namespace Fabric.Protocols.Bgp.Rib;

/// <summary>The received routes' next hops. Each is looked up once for all its routes, and again only if the way to it changes.</summary>
internal sealed class NextHops
{
    private readonly Dictionary<Address, NextHop> all = [];
    private readonly SortedSet<Address> addresses = [];
    private readonly SortedSet<Address> doubted = [];

    public NextHopRoute? this[Address address] => all[address].Route;

    public void Add(Address address, Nlri user)
    {
        if (!all.TryGetValue(address, out var next))
        {
            all[address] = next = new();
            addresses.Add(address);
            doubted.Add(address);
        }

        next.Users.Add(user);
    }

    public void Remove(Address address, Nlri user)
    {
        if (!all[address].Users.Remove(user) || all[address].Users.Count > 0) return;
        all.Remove(address);
        addresses.Remove(address);
        doubted.Remove(address);
    }

    /// <summary>The route to this prefix may have changed.</summary>
    public void Doubt(Prefix prefix)
    {
        if (addresses.Count > 0 && prefix.Address <= addresses.Max && prefix.Last >= addresses.Min)
        {
            doubted.UnionWith(addresses.GetViewBetween(prefix.Address, prefix.Last));
        }
    }

    public void DoubtAll() => doubted.UnionWith(addresses);

    /// <summary>Looks the doubted ones up, and adds the destinations whose next hop has moved. Those may hold further next hops.</summary>
    public void Settle(Func<Address, NextHopRoute?> lookUp, HashSet<Nlri> moved)
    {
        while (doubted.Count > 0)
        {
            var address = doubted.Min;
            doubted.Remove(address);
            var (next, route) = (all[address], lookUp(address));
            if (route == next.Route) continue;
            next.Route = route;
            foreach (var user in next.Users)
            {
                if (moved.Add(user) && user.Safi is Safi.Unicast) Doubt(user.Prefix);
            }
        }
    }

    private sealed class NextHop
    {
        public HashSet<Nlri> Users { get; } = [];

        public NextHopRoute? Route { get; set; }
    }
}
