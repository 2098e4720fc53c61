namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>An RP for a range of groups that a BSR or Auto-RP has told of.</summary>
internal readonly record struct LearnedRp(Prefix Groups, Address Rp, int Priority, int HashLength, bool IsBidir)
{
    public RpOrigin Origin { get; init; }

    /// <summary>The zone whose BSR told of it.</summary>
    public ScopeZone Zone { get; init; } = ScopeZone.Global(Groups.Family);

    /// <summary>Auto-RP's negative prefix: these groups have no RP, though a wider range has one.</summary>
    public bool IsNegative { get; init; }

    /// <summary>Tells it from the others of its origin. Its groups lie in its zone, so the zone's length names that.</summary>
    public ItemKey KeyAs(ItemKind kind) =>
        new(kind, A: Groups.Address, B: Rp, Tag: (int)Origin << 16 | Zone.Range.Length << 8 | Groups.Length);

    /// <summary>Whether routers on other links can reach an address that is named as an RP or a BSR.</summary>
    public static bool IsReachable(Address router) => router is { IsUnicast: true, IsLinkLocal: false };

    public static LearnedRp Read(Unpacker from) => new(from.Prefix(), from.Address(), from.Byte(), from.Byte(), from.Flag())
    {
        Origin = (RpOrigin)from.Byte(),
        Zone = new(from.Prefix()),
        IsNegative = from.Flag(),
    };

    public Packer Write(Packer packer) => packer.Prefix(Groups).Address(Rp).Byte((byte)Priority).Byte((byte)HashLength).Flag(IsBidir)
        .Byte((byte)Origin).Prefix(Zone.Range).Flag(IsNegative);
}

internal enum RpOrigin : byte
{
    Bootstrap,

    /// <summary>Auto-RP's mapping agent.</summary>
    Discovery,

    /// <summary>An Auto-RP candidate itself.</summary>
    Announcement,

    /// <summary>No RP, but a zone that exists, and whose groups therefore take no RP from outside it.</summary>
    Zone,
}

/// <summary>Something that a router machine has learned and that <see cref="RpMap"/> reads.</summary>
internal abstract record LearnedRpFact(LearnedRp Mapping) : Fact
{
    public override Protocol Protocol => Mapping.Rp.Family.Pim;

    public override bool Changes(Fact earlier) => Mapping != ((LearnedRpFact)earlier).Mapping;
}

/// <summary>A group-to-RP mapping. <paramref name="Tag"/> is the fragment tag of the Bootstrap message that last listed it.</summary>
internal sealed record MappingFact(LearnedRp Mapping, TimeSpan Holdtime, Instant Since, Instant Expires, int Tag = 0)
    : LearnedRpFact(Mapping), IExpiring
{
    public override ItemKey Key => Mapping.KeyAs(ItemKind.RpMapping);

    public static MappingFact Read(Unpacker from) =>
        new(LearnedRp.Read(from), from.Duration(), from.Instant(), from.Instant(), (int)from.Number());

    public override void Write(Packer packer) => Mapping.Write(packer).Duration(Holdtime).Instant(Since).Instant(Expires).Number(Tag);
}

/// <summary>Tells every line card what RPs have been learned, so that it can tell which groups are bidirectional.</summary>
internal sealed record LearnedRpsOrder(Family Family, ValueList<LearnedRp> Rps) : Order
{
    public override ItemKey Key => new(ItemKind.LearnedRps, Tag: (int)Family);

    public override bool IsForEveryCard => true;

    public static LearnedRpsOrder Read(Unpacker from) => new(from.Family(), from.List(LearnedRp.Read));

    public override void Write(Packer packer) => packer.Family(Family).List(Rps, (each, rp) => rp.Write(each));
}
