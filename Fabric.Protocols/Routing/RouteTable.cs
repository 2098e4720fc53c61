using System.Collections.Immutable;

namespace Fabric.Protocols.Routing;

/// <summary>One family's best route to each prefix. Immutable: a change shares all but its own path with the table before it.</summary>
internal sealed class RouteTable
{
    private readonly ImmutableDictionary<Prefix, Route> routes;

    /// <summary>How many routes have each length, longest first, so a lookup tries only those in use.</summary>
    private readonly ImmutableSortedDictionary<int, int> lengths;

    private RouteTable(ImmutableDictionary<Prefix, Route> routes, ImmutableSortedDictionary<int, int> lengths) =>
        (this.routes, this.lengths) = (routes, lengths);

    public static RouteTable Empty { get; } = new([], ImmutableSortedDictionary.Create<int, int>(Comparer<int>.Create((a, b) => b - a)));

    public IEnumerable<Route> Routes => routes.Values;

    public Route? this[Prefix prefix] => routes.GetValueOrDefault(prefix);

    /// <summary>The longest match of at most <paramref name="maxLength"/> bits.</summary>
    public Route? Find(Address address, int maxLength = int.MaxValue)
    {
        foreach (var (length, _) in lengths)
        {
            if (length <= maxLength && routes.TryGetValue(new(address.Masked(length), length), out var route)) return route;
        }

        return null;
    }

    public RouteTable With(Prefix prefix, Route? route)
    {
        var count = lengths.GetValueOrDefault(prefix.Length) + (route is null ? 0 : 1) - (routes.ContainsKey(prefix) ? 1 : 0);
        return new(
            route is null ? routes.Remove(prefix) : routes.SetItem(prefix, route),
            count == 0 ? lengths.Remove(prefix.Length) : lengths.SetItem(prefix.Length, count));
    }
}
