using System.Collections.Concurrent;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Links;

/// <summary>One interface's counters, which any thread may add to and read.</summary>
internal sealed class LinkCounters
{
    private readonly ConcurrentDictionary<(Protocol Protocol, Counter Counter, Counter Of), long> values = new(1, 8);

    public long this[Protocol protocol, Counter counter] =>
        values.Where(each => (each.Key.Protocol, each.Key.Counter) == (protocol, counter)).Sum(each => each.Value);

    /// <summary>See <see cref="CounterReading.Of"/>.</summary>
    public void Add(Protocol protocol, Counter counter, Counter of = default) =>
        values.AddOrUpdate((protocol, counter, of), 1, static (_, value) => value + 1);

    public void Clear(Protocol protocol)
    {
        foreach (var key in values.Keys.Where(key => key.Protocol == protocol)) values.TryRemove(key, out _);
    }

    public IEnumerable<CounterReading> Read(int slot, InterfaceName name) =>
        values.Select(each => new CounterReading(slot, name, each.Key.Protocol, each.Key.Counter, each.Value) { Of = each.Key.Of });
}
