using System.Collections.Immutable;

namespace Fabric.Node.Labs.Hosts;

/// <summary>Which sources of a group a host wants: these, or all but these (RFC 9776, section 3).</summary>
internal sealed record SourceFilter(bool IsExclude, ImmutableSortedSet<Address> Sources)
{
    public static SourceFilter Nothing { get; } = new(false, []);

    public static SourceFilter Everything { get; } = new(true, []);

    public bool IsNothing => !IsExclude && Sources.IsEmpty;

    public bool Admits(Address source) => Sources.Contains(source) != IsExclude;

    /// <summary>Joining more channels of a group keeps the earlier ones. Any other join takes the place of the last.</summary>
    public SourceFilter Joined(SourceFilter next) =>
        IsExclude || next.IsExclude ? next : next with { Sources = next.Sources.Union(Sources) };
}
