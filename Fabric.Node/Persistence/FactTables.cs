namespace Fabric.Node.Persistence;

/// <summary>Stored facts, by VPN instance.</summary>
internal sealed class FactTables
{
    private readonly SortedDictionary<string, ItemTable<Fact>> tables = new(StringComparer.Ordinal);

    public IEnumerable<string> Instances => tables.Keys;

    public void Apply(FactBatch batch)
    {
        if (!tables.TryGetValue(batch.Instance, out var table)) tables[batch.Instance] = table = new();
        foreach (var change in batch.Changes) table.Apply(change);
        if (table.Count == 0) tables.Remove(batch.Instance);
    }

    public FactBatch Of(string instance) => new(instance, [.. TableOf(instance).Select(fact => new Change(fact))]);

    public FactBatch[] All() => [.. tables.Keys.Select(Of)];

    /// <summary>What would make these tables the same as the other's.</summary>
    public FactBatch[] ChangesTo(FactTables other) =>
        [.. tables.Keys.Union(other.tables.Keys)
            .Select(name => new FactBatch(name, TableOf(name).ChangesTo(other.TableOf(name)).ToArray()))];

    private ItemTable<Fact> TableOf(string instance) => tables.GetValueOrDefault(instance) ?? new();
}
