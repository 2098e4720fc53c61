using Fabric.Dataplane.Linux.Native;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>A hash or a trie of the program, with keys and values of any structure.</summary>
internal sealed unsafe class BpfTable<TKey, TValue>(BpfMap map)
    where TKey : unmanaged
    where TValue : unmanaged
{
    public List<TKey> Keys()
    {
        List<TKey> keys = [];
        for (TKey key = default, next; Libbpf.bpf_map_get_next_key(map.Handle, keys.Count == 0 ? null : &key, &next) == 0; key = next)
            keys.Add(next);
        return keys;
    }

    /// <summary>A trie answers for the longest prefix.</summary>
    public TValue? Find(TKey key)
    {
        TValue value;
        return Libbpf.bpf_map_lookup_elem(map.Handle, &key, &value) == 0 ? value : null;
    }

    /// <summary>Writes an element, or with null removes it.</summary>
    public void Set(TKey key, TValue? value)
    {
        if (value is { } given) Errno.Of(Libbpf.bpf_map_update_elem(map.Handle, &key, &given, 0)).Check($"write to {map.Name}");
        else Errno.Of(Libbpf.bpf_map_delete_elem(map.Handle, &key)).Check($"delete from {map.Name}", Errno.NoEntry);
    }

    /// <summary>The same for a hash, where writing a value again would replace the element and lose a packet now and then.</summary>
    public void Change(TKey key, TValue? value)
    {
        if (!Nullable.Equals(Find(key), value)) Set(key, value);
    }

    /// <summary>Makes a hash hold exactly these.</summary>
    public void Match(IReadOnlyDictionary<TKey, TValue> wanted)
    {
        foreach (var stale in Keys().Where(key => !wanted.ContainsKey(key))) Set(stale, null);
        foreach (var (key, value) in wanted) Change(key, value);
    }
}
