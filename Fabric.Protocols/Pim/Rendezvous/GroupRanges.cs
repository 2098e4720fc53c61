namespace Fabric.Protocols.Pim.Rendezvous;

internal static class GroupRanges
{
    public static PerFamily<Prefix> All { get; } = new(Prefix.Parse("224.0.0.0/4"), Prefix.Parse("ff00::/8"));

    public static bool Covers(this Prefix outer, Prefix inner) => inner.Length >= outer.Length && outer.Contains(inner.Address);

    /// <summary>The fewest prefixes that hold what is left of a range.</summary>
    public static IEnumerable<Prefix> Without(this Prefix range, Prefix hole) =>
        hole.Covers(range) ? []
        : !range.Covers(hole) ? [range]
        : new[] { range.Address, range.Last }.SelectMany(end => new Prefix(end, range.Length + 1).Network.Without(hole));
}
