using Fabric.Dataplane.Table;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>Each entry's counters: the forwarder's, together with the packets that the card has forwarded for it in software.</summary>
internal sealed class EntryMeter(int slot, IEntryTable forwarder)
{
    private readonly Dictionary<EntryKey, EntryCounters> software = [];

    // Where the forwarder's count of packets stood when the fast-forwarding cache was reset.
    private readonly Dictionary<EntryKey, long> fastFrom = [];

    public void Add(EntryKey key, DataFrame frame, int copies)
    {
        var sum = software.GetValueOrDefault(key);
        software[key] = new(sum.Packets + 1, sum.Bytes + frame.PacketLength, sum.Copies + copies);
    }

    /// <summary>For an entry that has left the forwarder, and so lost its counters there.</summary>
    public void Forget(EntryKey key)
    {
        software.Remove(key);
        fastFrom.Remove(key);
    }

    /// <summary>Starts an entry's counters again, and leaves the forwarder alone.</summary>
    public void Zero(EntryKey key)
    {
        var (packets, bytes, copies) = forwarder.CountersOf(key);
        if (packets == 0) Forget(key);
        else (software[key], fastFrom[key]) = (new(-packets, -bytes, -copies), packets);
    }

    public void ResetFast(ResetFastCache reset)
    {
        foreach (var key in forwarder.Keys.Where(key => reset.Covers(key.Domain, key.Channel)))
            fastFrom[key] = forwarder.CountersOf(key).Packets;
    }

    public long PacketsOf(EntryKey key) => forwarder.CountersOf(key).Packets + software.GetValueOrDefault(key).Packets;

    /// <summary>It may be read bit by bit while the table changes.</summary>
    public IEnumerable<EntryReading> Read() => Read(forwarder.Keys.ToArray());

    /// <summary>Those of these entries that the forwarder has.</summary>
    public IEnumerable<EntryReading> Read(IEnumerable<EntryKey> keys) => keys.Where(key => forwarder.Find(key) is not null).Select(key =>
    {
        var (fast, slow, copies) = (forwarder.CountersOf(key), software.GetValueOrDefault(key), forwarder.Find(key) ?? []);
        var entry = new ForwardingOrder(key.Domain, key.Channel, [.. copies.Where(copy => copy != Replica.Punt).Select(copy => copy.Port)]);
        return new EntryReading(slot, entry, fast.Packets + slow.Packets, fast.Bytes + slow.Bytes, fast.Copies + slow.Copies)
        {
            FastPackets = fast.Packets - fastFrom.GetValueOrDefault(key),
            Punts = copies.Contains(Replica.Punt),
        };
    });
}
