using Fabric.Dataplane.Table;
using Fabric.Node.LineCards.Flows;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.LineCards;

/// <summary>
/// Compiles forwarding orders into the forwarder's lists. Between <see cref="MarkStale"/> and <see cref="Sweep"/> a copy that the
/// table already made is kept until an order names it, because the protocol that asked for it may not have spoken yet.
/// </summary>
internal sealed class EntryProgrammer(int slot, IEntryTable forwarder)
{
    // For each entry ordered since the mark, its copies that no order has named. An entry that is not here is stale as a whole.
    private Dictionary<EntryKey, Replica[]>? unnamed;

    public EntryMeter Meter { get; } = new(slot, forwarder);

    public bool AwaitsSweep => unnamed is not null;

    /// <summary>Returns how many entries the table had no room for.</summary>
    public int Obey(Change[] orders, Func<ForwardingOrder, bool> punts)
    {
        var changes = new List<EntryChange>(orders.Length);
        foreach (var (item, removed) in orders)
        {
            if (item is not (ForwardingOrder or BridgeOrder)) continue;
            var (key, named) = item is ForwardingOrder order ? Compile(order, punts(order)) : Compile((BridgeOrder)item);
            var stale = unnamed is null
                ? []
                : unnamed[key] = Without(unnamed.GetValueOrDefault(key) ?? forwarder.Find(key) ?? [], [.. named, Replica.Punt]);
            changes.Add(new(key, stale.Length == 0 ? removed ? null : named : removed ? stale : [.. named, .. stale]));
            if (removed && stale.Length > 0) unnamed?.Remove(key);
        }

        return Apply(changes);
    }

    /// <summary>Takes entries out of the forwarder and puts them back, which zeroes their counters.</summary>
    public void Renew(IEnumerable<EntryKey> keys)
    {
        List<EntryChange> present = [.. keys.Select(key => new EntryChange(key, forwarder.Find(key)))];
        Apply(present.ConvertAll(entry => entry with { Replicas = null }));
        Apply(present);
    }

    public void MarkStale() => unnamed = forwarder.Keys.Count == 0 ? null : [];

    /// <summary>Whether the next sweep would remove this entry.</summary>
    public bool IsStale(EntryKey key) => unnamed?.ContainsKey(key) is false;

    public void Sweep()
    {
        if (unnamed is null) return;
        var changes = new List<EntryChange>();
        foreach (var key in forwarder.Keys.Where(key => !BridgeKeys.IsOfMac(key)))
        {
            if (!unnamed.TryGetValue(key, out var stale)) changes.Add(new(key, null));
            else if (stale.Length > 0) changes.Add(new(key, Without(forwarder.Find(key) ?? [], stale)));
        }

        Apply(changes);
        unnamed = null;
    }

    private static (EntryKey, Replica[]) Compile(ForwardingOrder order, bool punts)
    {
        var named = new Replica[order.Outgoing.Count + (punts ? 1 : 0)];
        for (var i = 0; i < named.Length; i++) named[i] = i < order.Outgoing.Count ? Replica.Routed(order.Outgoing[i]) : Replica.Punt;
        return (new(order.Incoming, order.Channel), named);
    }

    private static (EntryKey, Replica[]) Compile(BridgeOrder order)
    {
        var key = order.List switch
        {
            BridgeList.Routers => BridgeKeys.Routers(order.Bridge, order.Channel.Family),
            BridgeList.Unknown => BridgeKeys.Unknown(order.Bridge, order.Channel.Family),
            _ => new(order.Bridge, order.Channel),
        };
        return (key, [.. order.Outlets.Select(outlet => new Replica(ReplicaAction.Bridge, outlet.Port, (ushort)outlet.Tag))]);
    }

    private int Apply(List<EntryChange> changes)
    {
        foreach (var (key, replicas) in changes)
        {
            if (replicas is null) Meter.Forget(key);
        }

        return forwarder.Apply([.. changes]);
    }

    private static Replica[] Without(Replica[] all, Replica[] some) =>
        all.Length == 0 || some.AsSpan().StartsWith(all) ? [] : [.. all.Except(some)];
}
