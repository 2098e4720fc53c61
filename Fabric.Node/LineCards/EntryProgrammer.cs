using Fabric.Dataplane.Table;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards;

/// <summary>
/// Compiles forwarding orders into the forwarder's lists. Between <see cref="MarkStale"/> and <see cref="Sweep"/> a copy that the
/// table already made is kept until an order names it, because the protocol that asked for it may not have spoken yet.
/// </summary>
internal sealed class EntryProgrammer(IForwarder forwarder)
{
    // For each entry ordered since the mark, its copies that no order has named. An entry that is not here is stale as a whole.
    private Dictionary<EntryKey, Replica[]>? unnamed;

    /// <summary>Returns how many entries the table had no room for.</summary>
    public int Obey(Change[] orders)
    {
        var changes = new List<EntryChange>(orders.Length);
        foreach (var (item, removed) in orders)
        {
            if (item is not ForwardingOrder order) continue;
            var key = new EntryKey(order.Incoming, order.Channel);
            var named = new Replica[order.Outgoing.Count];
            for (var i = 0; i < named.Length; i++) named[i] = Replica.Routed(order.Outgoing[i]);

            var stale = unnamed is null ? [] : unnamed[key] = Without(unnamed.GetValueOrDefault(key) ?? forwarder.Find(key) ?? [], named);
            changes.Add(ChangeTo(key, removed ? stale : stale.Length == 0 ? named : [.. named, .. stale]));
        }

        return forwarder.Apply([.. changes]);
    }

    public void MarkStale() => unnamed = forwarder.Keys.Count == 0 ? null : [];

    public void Sweep()
    {
        if (unnamed is null) return;
        var changes = new List<EntryChange>();
        foreach (var key in forwarder.Keys)
        {
            if (!unnamed.TryGetValue(key, out var stale)) changes.Add(new(key, null));
            else if (stale.Length > 0) changes.Add(ChangeTo(key, Without(forwarder.Find(key) ?? [], stale)));
        }

        forwarder.Apply([.. changes]);
        unnamed = null;
    }

    public IEnumerable<Reading> Read() => forwarder.Keys.Select(key =>
    {
        var (packets, bytes, copies) = forwarder.CountersOf(key);
        return new EntryReading(new(key.Domain, key.Channel, [.. (forwarder.Find(key) ?? []).Select(copy => copy.Port)]), packets, bytes, copies);
    });

    private static EntryChange ChangeTo(EntryKey key, Replica[] replicas) => new(key, replicas.Length == 0 ? null : replicas);

    private static Replica[] Without(Replica[] all, Replica[] some) => all.Length == 0 || all.SequenceEqual(some) ? [] : [.. all.Except(some)];
}
