using System.Collections;

namespace Fabric.Protocols.State;

/// <summary>The newest item for each key. It holds references only: a key is worked out from its item when needed.</summary>
internal sealed class ItemTable<T> : IReadOnlyCollection<T>
    where T : Item
{
    private readonly HashSet<T> items = new(new ByKey());
    private readonly HashSet<T>.AlternateLookup<ItemKey> byKey;

    public ItemTable() => byKey = items.GetAlternateLookup<ItemKey>();

    public ItemTable(IEnumerable<T> initial)
        : this()
    {
        foreach (var item in initial) Put(item);
    }

    public int Count => items.Count;

    public T? Find(ItemKey key) => byKey.TryGetValue(key, out var item) ? item : null;

    /// <summary>Returns the item that this one replaces.</summary>
    public T? Put(T item)
    {
        if (items.Add(item)) return null;
        var earlier = Remove(item.Key);
        items.Add(item);
        return earlier;
    }

    public T? Remove(ItemKey key) => byKey.TryGetValue(key, out var item) && byKey.Remove(key) ? item : null;

    /// <summary>Returns the item that was there before.</summary>
    public T? Apply(Change change) => change.Removed ? Remove(change.Item.Key) : Put((T)change.Item);

    /// <summary>Applies the changes, and returns those that were news.</summary>
    public List<Change> Update(IEnumerable<Change> changes) =>
        [.. changes.Where(change => Apply(change) is var earlier && (change.Removed ? earlier is not null : earlier != change.Item))];

    /// <summary>What would make this table the same as the other.</summary>
    public IEnumerable<Change> ChangesTo(ItemTable<T> other) =>
        other.Where(item => item != Find(item.Key)).Select(item => new Change(item))
            .Concat(this.Where(item => other.Find(item.Key) is null).Select(item => new Change(item, Removed: true)));

    public T[] ToArray() => [.. items];

    public IEnumerator<T> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private sealed class ByKey : IEqualityComparer<T>, IAlternateEqualityComparer<ItemKey, T>
    {
        public bool Equals(T? x, T? y) => x?.Key == y?.Key;

        public int GetHashCode(T obj) => obj.Key.GetHashCode();

        public bool Equals(ItemKey alternate, T other) => alternate == other.Key;

        public int GetHashCode(ItemKey alternate) => alternate.GetHashCode();

        public T Create(ItemKey alternate) => throw new NotSupportedException("An item cannot be made from its key.");
    }
}
