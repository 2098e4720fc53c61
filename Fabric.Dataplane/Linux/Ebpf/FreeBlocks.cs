using System.Numerics;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>Free space, as blocks whose size is a power of two and which are aligned to it, so that none crosses a page.</summary>
internal sealed class FreeBlocks
{
    private static readonly int PageOrder = BitOperations.Log2(Layout.PageWords);

    private readonly Stack<uint>[] byOrder = [.. Enumerable.Range(0, PageOrder + 1).Select(_ => new Stack<uint>())];

    public static uint SizeFor(int words) => BitOperations.RoundUpToPowerOf2((uint)words);

    /// <summary>Takes the smallest block that will do, and gives back what it has too much.</summary>
    public uint? Take(int words)
    {
        var size = SizeFor(words);
        for (var order = BitOperations.Log2(size); order <= PageOrder; order++)
        {
            if (!byOrder[order].TryPop(out var start)) continue;
            Add(start + size, start + (1u << order));
            return start;
        }

        return null;
    }

    public void Add(uint start, uint end)
    {
        while (start < end)
        {
            var order = Math.Min(BitOperations.TrailingZeroCount(start | Layout.PageWords), BitOperations.Log2(end - start));
            byOrder[order].Push(start);
            start += 1u << order;
        }
    }
}
