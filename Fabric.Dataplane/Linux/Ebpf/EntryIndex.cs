using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Table;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>
/// The kernel's hash from keys to slots. This process keeps no copy of it: a lookup costs under a microsecond.
/// A run of insertions or of removals is written by one system call.
/// </summary>
/// <param name="map">The hash.</param>
/// <param name="unreachable">Told of each slot that no key leads to any more, because it was removed or the kernel refused it.</param>
internal sealed unsafe class EntryIndex(BpfMap map, Action<uint> unreachable)
{
    private const int BatchSize = 1024;

    private readonly Key[] keys = new Key[BatchSize];
    private readonly uint[] slots = new uint[BatchSize];
    private readonly HashSet<EntryKey> batch = [];
    private bool isRemoving;

    public int Count { get; set; }

    /// <summary>How many insertions the kernel has refused for want of memory.</summary>
    public int Refused { get; private set; }

    public uint? Find(EntryKey key)
    {
        if (batch.Contains(key)) Flush();
        return map.Lookup(Encode(key));
    }

    public void Insert(EntryKey key, uint slot) => Queue(key, slot, remove: false);

    public void Remove(EntryKey key, uint slot) => Queue(key, slot, remove: true);

    public void Flush()
    {
        var queued = batch.Count;
        batch.Clear();
        fixed (Key* first = keys)
        {
            // A batch stops at the first key that fails.
            for (var done = 0; done < queued; done++)
            {
                var count = queued - done;
                _ = isRemoving
                    ? Libbpf.bpf_map_delete_batch(map.Handle, first + done, ref count, 0)
                    : Libbpf.bpf_map_update_batch(map.Handle, first + done, slots.AsSpan(done), ref count, 0);
                done += count;
                if (isRemoving || done == queued) continue;
                (Count, Refused) = (Count - 1, Refused + 1);
                unreachable(slots[done]);
            }
        }

        for (var i = 0; isRemoving && i < queued; i++) unreachable(slots[i]);
    }

    public void ForEach(Action<EntryKey, uint> visit)
    {
        uint position = 0;
        fixed (Key* first = keys)
        {
            for (var (error, started) = (Errno.None, false); error is Errno.None; started = true)
            {
                var count = BatchSize;
                var from = started ? &position : null;
                error = Errno.Of(Libbpf.bpf_map_lookup_batch(map.Handle, from, &position, first, slots, ref count, 0));
                error.Check("read the forwarding table", Errno.NoEntry);
                for (var i = 0; i < count; i++) visit(new(keys[i].Domain, new(keys[i].Source.Address, keys[i].Group.Address)), slots[i]);
            }
        }
    }

    private static Key Encode(EntryKey key) => new(key.Domain, NetworkAddress.Of(key.Channel.Source), NetworkAddress.Of(key.Channel.Group));

    private void Queue(EntryKey key, uint slot, bool remove)
    {
        if (remove != isRemoving || batch.Count == BatchSize) Flush();
        (keys[batch.Count], slots[batch.Count], isRemoving) = (Encode(key), slot, remove);
        batch.Add(key);
        Count += remove ? -1 : 1;
    }
}
