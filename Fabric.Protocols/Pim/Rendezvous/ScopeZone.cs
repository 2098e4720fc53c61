namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>
/// The groups that one BSR answers for (RFC 5059, 1.3): all of them, an IPv4 range, or an IPv6 scope, which is written FF0x::/16.
/// </summary>
internal readonly record struct ScopeZone(Prefix Range)
{
    private const int ScopedLength = 16;

    public bool IsGlobal => Range.Length == 0;

    /// <summary>Its groups as prefixes. An IPv6 scope has one for each value of the flags.</summary>
    public IEnumerable<Prefix> Groups => this switch
    {
        { IsGlobal: true } => [GroupRanges.All[Range.Family]],
        { Range.Family: Family.IPv4 } => [Range],
        { Range.Address.High: var high } =>
            Enumerable.Range(0, 16).Select(flags => new Prefix(new(high | (ulong)flags << 52, 0), ScopedLength)),
    };

    public static ScopeZone Global(Family family) => new(new(Address.Any(family), 0));

    public static ScopeZone OfScope(int id) => new(new(new((ulong)(0xFF00 | id) << 48, 0), ScopedLength));

    /// <summary>The zone that a range with the Z bit names, or null if it can name none (3.1).</summary>
    public static ScopeZone? NamedBy(Prefix range) =>
        !GroupRanges.All[range.Family].Covers(range) ? null
        : range.Family is Family.IPv4 ? new(range.Network)
        : range.Length >= ScopedLength && range.Address.IsRoutableGroup ? OfScope(ScopeOf(range.Address))
        : null;

    public bool Contains(Prefix groups) => GroupRanges.All[Range.Family].Covers(groups) && (IsGlobal || (Range.Family is Family.IPv4
        ? Range.Covers(groups)
        : groups.Length >= ScopedLength && ScopeOf(groups.Address) == ScopeOf(Range.Address)));

    /// <summary>Whether an interface has a multicast boundary for all of it (3.4).</summary>
    public bool EndsAt(InterfaceName name, RouterSettings settings)
    {
        var range = Range;
        return !IsGlobal && settings.Routing[range.Family].Boundaries.GetValueOrDefault(name).Any(boundary => boundary.Covers(range));
    }

    public override string ToString() => IsGlobal ? "non-scoped" : Range.Family.Pick($"{Range}", $"{ScopeOf(Range.Address)}");

    private static int ScopeOf(Address group) => (int)(group.High >> 48 & 0xF);
}
