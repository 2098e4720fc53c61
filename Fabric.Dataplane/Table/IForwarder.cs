namespace Fabric.Dataplane.Table;

/// <summary>
/// One line card's forwarding table. It outlives the process that programs it: opening it again finds it as it was.
/// One thread at a time programs its entries, and one all else.
/// </summary>
internal interface IForwarder : IEntryTable, IVlanTable
{
    /// <summary>The newest epoch that the card has obeyed. It is kept with the table that it protects.</summary>
    long Epoch { get; set; }

    IReadOnlyDictionary<InterfaceName, PortSettings> Ports { get; }

    void SetPort(InterfaceName port, PortSettings settings);

    void RemovePort(InterfaceName port);
}

/// <summary>The entries of a table, or of one instance's part of it, and what is counted for them.</summary>
internal interface IEntryTable
{
    IReadOnlyCollection<EntryKey> Keys { get; }

    /// <summary>
    /// Sets or removes entries, in order. A list is replaced atomically, so ports that stay lose and repeat nothing,
    /// and the entry keeps its counters. Returns the number of changes refused because the table is full.
    /// </summary>
    int Apply(ReadOnlySpan<EntryChange> changes);

    /// <summary>An entry's list, or null if there is no such entry.</summary>
    Replica[]? Find(EntryKey key);

    EntryCounters CountersOf(EntryKey key);

    PortTraffic TrafficOf(InterfaceName port);

    long Dropped(ForwarderDrop reason);
}

/// <summary>A new list for an entry, or null to remove it.</summary>
internal readonly record struct EntryChange(EntryKey Key, Replica[]? Replicas);
