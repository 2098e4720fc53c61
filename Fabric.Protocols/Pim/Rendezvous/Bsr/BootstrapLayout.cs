using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>How an RP set is laid out in a Bootstrap message, and the message in semantic fragments (RFC 5059, 4.1).</summary>
internal static class BootstrapLayout
{
    /// <summary>A scoped message begins with its zone's own range, with or without RPs. A range has room for its 255 best.</summary>
    public static ValueList<BootstrapRange> Ranges(ScopeZone zone, IEnumerable<(LearnedRp Mapping, TimeSpan Holdtime)> set)
    {
        var ranges = (
            from each in set
            orderby each.Mapping.Groups, each.Mapping.Priority, each.Mapping.Rp
            group new BootstrapRp(each.Mapping.Rp, each.Holdtime, each.Mapping.Priority)
                by new EncodedRange(each.Mapping.Groups, each.Mapping.IsBidir, IsZone: each.Mapping.Groups == zone.Range) into range
            let rps = range.Take(byte.MaxValue).ToArray()
            select new BootstrapRange(range.Key, rps.Length, new(rps))).ToList();
        if (!zone.IsGlobal && ranges is not [{ Groups.IsZone: true }, ..]) ranges.Insert(0, new(new(zone.Range, IsZone: true), 0, []));
        return [.. ranges];
    }

    /// <summary>Fragments of at most <paramref name="room"/> bytes. A range is split only if no one fragment could hold it.</summary>
    public static IEnumerable<Bootstrap> Fragments(Bootstrap message, int room)
    {
        var family = message.Bsr.Family;
        var (rangeLength, rpLength) = (Bootstrap.RangeLength(family), Bootstrap.RpLength(family));
        List<BootstrapRange> heading = message.Ranges is [{ Groups.IsZone: true } first, ..] ? [first with { Rps = [] }] : [];
        var (ranges, left) = (new List<BootstrapRange>(), room - Bootstrap.HeaderLength(family));
        var fresh = left - heading.Count * rangeLength;
        foreach (var range in message.Ranges.AsEnumerable())
        {
            foreach (var rps in range.Rps.Chunk(Math.Max(1, (fresh - rangeLength) / rpLength)).DefaultIfEmpty([]))
            {
                var length = rangeLength + rps.Length * rpLength;
                if (length > left && ranges.Count > 0)
                {
                    yield return message with { Ranges = [.. ranges] };
                    (ranges, left) = (range.Groups.IsZone ? [] : [.. heading], fresh);
                }

                ranges.Add(range with { Rps = new(rps) });
                left -= length;
            }
        }

        yield return message with { Ranges = [.. ranges] };
    }
}
