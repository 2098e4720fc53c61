using Fabric.Dataplane.Table;

namespace Fabric.Node.LineCards;

/// <summary>
/// One instance's part of a <see cref="SharedTable"/>. Every instance's register tunnel has the same name, and what comes in by it is
/// forwarded in software, so a VPN instance keeps those entries to itself.
/// </summary>
internal sealed class InstanceTable(SharedTable shared, string? vpn) : IEntryTable
{
    private readonly Dictionary<EntryKey, Replica[]> registered = [];

    public IReadOnlyCollection<EntryKey> Keys => registered.Count == 0 ? shared.KeysOf(vpn) : [.. shared.KeysOf(vpn), .. registered.Keys];

    public int Apply(ReadOnlySpan<EntryChange> changes)
    {
        foreach (var (key, list) in changes)
        {
            if (vpn is null || key.Domain != InterfaceName.RegisterTunnel) continue;
            if (list is null) registered.Remove(key);
            else registered[key] = list;
        }

        return shared.Apply(vpn, changes);
    }

    public Replica[]? Find(EntryKey key) =>
        Owns(key.Domain) ? shared.Forwarder.Find(key) : registered.TryGetValue(key, out var list) ? shared.Confine(list, vpn) : null;

    public EntryCounters CountersOf(EntryKey key) => Owns(key.Domain) ? shared.Forwarder.CountersOf(key) : default;

    public PortTraffic TrafficOf(InterfaceName port) => Owns(port) ? shared.Forwarder.TrafficOf(port) : default;

    /// <summary>The forwarder counts its drops for the whole card, and the public network shows them.</summary>
    public long Dropped(ForwarderDrop reason) => vpn is null ? shared.Forwarder.Dropped(reason) : 0;

    private bool Owns(InterfaceName name) => shared.OwnerOf(name) == vpn;
}
