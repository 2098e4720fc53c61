using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>The MAC addresses that the forwarders of one machine have learned. When it is full, the longest idle one gives way.</summary>
internal sealed class MacTable(TimeProvider time)
{
    private readonly Lock gate = new();
    private readonly Dictionary<(int Vlan, MacAddress Mac), LinkedListNode<Station>> stations = [];
    private readonly LinkedList<Station> byAge = [];

    /// <summary>It is found under this VLAN, which is its own or its super VLAN.</summary>
    public void Learn(int vlan, LearnedMac learned)
    {
        lock (gate)
        {
            if (stations.TryGetValue((vlan, learned.Mac), out var node)) byAge.Remove(node);
            else if (stations.Count == TableLimits.MacAddresses && byAge.First?.Value is { } oldest)
                Forget(oldest.Vlan, oldest.Learned.Mac);
            node ??= stations[(vlan, learned.Mac)] = new(default);
            node.Value = new(vlan, learned, time.GetUtcNow());
            byAge.AddLast(node);
        }
    }

    public LearnedMac? Find(int vlan, MacAddress mac, TimeSpan? aging)
    {
        lock (gate) return stations.TryGetValue((vlan, mac), out var node) && IsFresh(node.Value, aging) ? node.Value.Learned : null;
    }

    public void Forget(int vlan, MacAddress mac)
    {
        lock (gate)
        {
            if (stations.Remove((vlan, mac), out var node)) byAge.Remove(node);
        }
    }

    public List<LearnedMac> All(TimeSpan? aging)
    {
        lock (gate) return [.. byAge.Where(each => each.Vlan == each.Learned.Vlan && IsFresh(each, aging)).Select(each => each.Learned)];
    }

    private bool IsFresh(Station station, TimeSpan? aging) => aging is null || time.GetUtcNow() - station.Seen < aging;

    private readonly record struct Station(int Vlan, LearnedMac Learned, DateTimeOffset Seen);
}
