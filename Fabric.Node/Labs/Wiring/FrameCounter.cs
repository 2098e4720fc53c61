using System.Runtime.InteropServices;

namespace Fabric.Node.Labs.Wiring;

internal enum Direction
{
    Out,
    In,
}

/// <summary>The frames through one end in one direction. A frame that names several groups of a range counts once for that range.</summary>
internal sealed class FrameCounter
{
    private readonly Dictionary<Sighting, long> counts = [];

    public void Add(Sighting[] sightings)
    {
        foreach (var sighting in sightings) CollectionsMarshal.GetValueRefOrAddDefault(counts, sighting, out _)++;
    }

    public long Count(Message message, GroupRange? groups) => counts
        .Where(count => count.Key.Message == message && (groups is not { } range || count.Key.Groups.Any(range.Contains)))
        .Sum(count => count.Value);

    public void Clear() => counts.Clear();
}
