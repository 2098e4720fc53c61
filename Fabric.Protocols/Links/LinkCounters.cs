using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Links;

/// <summary>One interface's counters, which any thread may add to and read.</summary>
internal sealed class LinkCounters
{
    private readonly System.Collections.Concurrent.ConcurrentDictionary<(Protocol Protocol, Counter Counter), long> values = new(1, 8);

    public long this[Protocol protocol, Counter counter] => values.GetValueOrDefault((protocol, counter));

    public void Add(Protocol protocol, Counter counter) => values.AddOrUpdate((protocol, counter), 1, static (_, value) => value + 1);

    public IEnumerable<CounterReading> Read(int slot, InterfaceName name) =>
        values.Select(each => new CounterReading(slot, name, each.Key.Protocol, each.Key.Counter, each.Value));
}
