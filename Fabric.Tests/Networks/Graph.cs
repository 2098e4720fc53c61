namespace Fabric.Tests.Networks;

/// <summary>A cable or a LAN: its routers, what it costs to cross, and the routers whose end of it is down.</summary>
internal sealed record Segment(int Number, int[] Routers, int Cost, bool IsShared)
{
    public HashSet<int> Down { get; } = [];

    public IEnumerable<int> Attached => IsShared || Down.Count == 0 ? Routers.Except(Down) : [];
}

/// <summary>The oracle: shortest paths over routers and segments. It knows nothing of PIM, and uses no code of the router's.</summary>
internal sealed class Graph(int routers, IReadOnlyList<Segment> segments)
{
    public bool IsConnected => Distances([0]).All(distance => distance < int.MaxValue);

    /// <summary>The segments of every shortest path from any of these routers to the nearest of those.</summary>
    public HashSet<Segment> Between(IEnumerable<int> from, IEnumerable<int> to)
    {
        var (distance, used, reached) = (Distances(to), new HashSet<Segment>(), from.ToHashSet());
        for (var waiting = new Queue<int>(reached); waiting.TryDequeue(out var router);)
        {
            foreach (var segment in segments.Where(each => each.Attached.Contains(router)))
            {
                foreach (var next in segment.Attached.Where(other => distance[other] + segment.Cost == distance[router]))
                {
                    used.Add(segment);
                    if (reached.Add(next)) waiting.Enqueue(next);
                }
            }
        }

        return used;
    }

    private long[] Distances(IEnumerable<int> roots)
    {
        var distance = Enumerable.Repeat((long)int.MaxValue, routers).ToArray();
        foreach (var root in roots) distance[root] = 0;
        for (var round = 0; round < routers; round++)
        {
            foreach (var segment in segments.Where(each => each.Attached.Any()))
            {
                var across = segment.Attached.Min(router => distance[router]) + segment.Cost;
                foreach (var router in segment.Attached) distance[router] = Math.Min(distance[router], across);
            }
        }

        return distance;
    }
}
