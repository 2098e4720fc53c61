namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>How a group's trees are built.</summary>
internal enum TreeMode : byte
{
    SourceSpecific,
    Sparse,
    Dense,
    Bidir,
}

/// <summary>A group's mode, and its RP if the mode has one and one is known.</summary>
internal readonly record struct GroupMapping(TreeMode Mode, Address? Rp = null);

/// <summary>An RP for a range of groups that a BSR or Auto-RP has told of.</summary>
internal readonly record struct LearnedRp(Prefix Groups, Address Rp, int Priority, int HashLength, bool IsBidir);

/// <summary>One family's mapping from groups to modes and RPs (RFC 7761, 4.7). Immutable.</summary>
internal sealed class RpMap(Family family, RouterSettings settings, ValueList<LearnedRp> learned)
{
    private readonly RendezvousSettings own = settings.Pim[family].Rendezvous;

    public static PerFamily<RpMap> Empty { get; } =
        new(new(Family.IPv4, RouterSettings.Default, []), new(Family.IPv6, RouterSettings.Default, []));

    public ValueList<LearnedRp> Learned => learned;

    /// <summary>Every RP that needs a DF on each link, lowest first.</summary>
    public IEnumerable<Address> BidirRps => own.IsBidirEnabled
        ? own.StaticRps.Where(rp => rp.IsBidir).Select(rp => rp.Address)
            .Union(learned.Where(rp => rp.IsBidir).Select(rp => rp.Rp)).Order()
        : [];

    public GroupMapping Find(Address group)
    {
        if (settings.IsDense(group)) return new(TreeMode.Dense);
        if (settings.IsSourceSpecific(group)) return new(TreeMode.SourceSpecific);
        var chosen = own.StaticRps.Where(rp => (!rp.IsBidir || own.IsBidirEnabled) && settings.Permits(rp.GroupPolicy, group))
            .MaxBy(rp => (rp.IsPreferred, rp.Address));
        return new(chosen is { IsBidir: true } ? TreeMode.Bidir : TreeMode.Sparse, chosen?.Address);
    }
}

/// <summary>Tells every line card what RPs have been learned, so that it can tell which groups are bidirectional.</summary>
internal sealed record LearnedRpsOrder(Family Family, ValueList<LearnedRp> Rps) : Order
{
    public override ItemKey Key => new(ItemKind.LearnedRps, Tag: (int)Family);

    public override bool IsForEveryCard => true;

    public static LearnedRpsOrder Read(Unpacker from) =>
        new(from.Family(), from.List(each => new LearnedRp(each.Prefix(), each.Address(), each.Byte(), each.Byte(), each.Flag())));

    public override void Write(Packer packer) => packer.Family(Family).List(Rps, (each, rp) =>
        each.Prefix(rp.Groups).Address(rp.Rp).Byte((byte)rp.Priority).Byte((byte)rp.HashLength).Flag(rp.IsBidir));
}
