using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>Some words of the heap. Packed, it is a slot's list.</summary>
internal readonly record struct Block(uint Start, int Words)
{
    public ulong Packed => (ulong)Words << 32 | Start;

    public uint End => Start + FreeBlocks.SizeFor(Words);

    public static Block Unpack(ulong list) => new((uint)list, (int)(list >> 32));
}

/// <summary>
/// The memory for slots and lists that this process shares with the program. The kernel keeps no record of what is free:
/// that is whatever no key leads to, so a process that is killed at any point leaks nothing.
/// </summary>
internal sealed class Heap : IDisposable
{
    // Waiting for the readers takes milliseconds, so it is put off until it wins back this much.
    private const int WorthWaitingFor = Layout.PageWords / 8;

    private readonly BpfMap directory;
    private readonly List<BpfMap> pages = [];
    private readonly FreeBlocks free = new();
    private readonly List<Block> retired = [];
    private long retiredWords;

    public Heap(BpfMap directory)
    {
        this.directory = directory;
        while (directory.Lookup(pages.Count) is { } id) pages.Add(BpfMap.Open(id));
    }

    /// <summary>Frees everything but these blocks. It is called once, before anything is allocated.</summary>
    public void Adopt(List<Block> live)
    {
        if (pages.Count == 0)
        {
            Grow();
            return;
        }

        WaitForReaders();
        live.Sort((a, b) => a.Start.CompareTo(b.Start));
        uint next = 0;
        foreach (var block in live.Where(block => block.Words > 0))
        {
            free.Add(next, block.Start);
            next = block.End;
        }

        free.Add(next, (uint)pages.Count * Layout.PageWords);
    }

    public Span<T> At<T>(Block block) where T : unmanaged => MemoryMarshal.Cast<ulong, T>(
        pages[(int)(block.Start / Layout.PageWords)].Values<ulong>().Slice((int)(block.Start % Layout.PageWords), block.Words));

    /// <summary>Null when the heap is full. The words hold whatever they held before.</summary>
    public Block? Allocate(int words)
    {
        if (words == 0) return default(Block);
        var start = free.Take(words);
        if (start is null && retiredWords >= WorthWaitingFor) start = Recycle(words);
        if (start is null && TryGrow()) start = free.Take(words);
        if (start is null && retiredWords > 0) start = Recycle(words);
        return start is { } found ? new(found, words) : null;
    }

    /// <summary>Gives back a block that nothing leads to any more. A packet on another CPU may still be reading it.</summary>
    public void Retire(Block block)
    {
        if (block.Words == 0) return;
        retired.Add(block);
        retiredWords += block.End - block.Start;
    }

    public void Dispose()
    {
        foreach (var page in pages) page.Dispose();
    }

    private uint? Recycle(int words)
    {
        WaitForReaders();
        foreach (var block in retired) free.Add(block.Start, block.End);
        retired.Clear();
        retiredWords = 0;
        return free.Take(words);
    }

    private bool TryGrow()
    {
        if (pages.Count == Layout.MaxPages) return false;
        try
        {
            Grow();
            return true;
        }
        catch (PlatformException)
        {
            // The kernel is out of memory, which to the caller is a full table.
            return false;
        }
    }

    private void Grow()
    {
        var page = BpfMap.CreateValue("fabric_page", Layout.PageWords * sizeof(ulong));
        Publish(pages.Count, page);
        pages.Add(page);
        free.Add((uint)(pages.Count - 1) * Layout.PageWords, (uint)pages.Count * Layout.PageWords);
    }

    // A write to a map of maps returns only when every program that was running has ended.
    // So does membarrier, but a kernel with nohz_full CPUs refuses that.
    private void WaitForReaders() => Publish(0, pages[0]);

    private void Publish(int index, BpfMap page) => directory.Update(index, (int)page.Handle.DangerousGetHandle());
}
