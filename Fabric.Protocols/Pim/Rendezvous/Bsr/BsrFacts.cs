using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>The states of RFC 5059, 3.1.1 and 3.1.2. NoInfo is the lack of a <see cref="ZoneFact"/>.</summary>
internal enum BsrState : byte
{
    AcceptAny,
    AcceptPreferred,
    Candidate,
    Pending,
    Elected,
}

/// <summary>A BSR, or a candidate, as its messages describe it.</summary>
internal readonly record struct BsrIdentity(Address Address, int Priority, int HashLength)
{
    public static BsrIdentity Of(Bootstrap message) => new(message.Bsr, message.Priority, message.HashLength);

    public static BsrIdentity? Read(Unpacker from) => from.Flag() ? new(from.Address(), from.Byte(), from.Byte()) : null;

    public static Packer Write(Packer packer, BsrIdentity? bsr) => bsr is var (address, priority, hashLength)
        ? packer.Flag(true).Address(address).Byte((byte)priority).Byte((byte)hashLength)
        : packer.Flag(false);

    public bool WeighsAtLeast(BsrIdentity other) => (Priority, Address).CompareTo((other.Priority, other.Address)) >= 0;
}

/// <summary>One zone's election.</summary>
internal sealed record ZoneFact(ScopeZone Zone)
    : LearnedRpFact(new LearnedRp(Zone.Range, Address.Any(Zone.Range.Family), 0, 0, IsBidir: false) { Origin = RpOrigin.Zone, Zone = Zone })
{
    public BsrState State { get; init; }

    /// <summary>Null in the Accept Any and Pending states.</summary>
    public BsrIdentity? Elected { get; init; }

    /// <summary>This router, while it is a candidate.</summary>
    public BsrIdentity? Own { get; init; }

    /// <summary>When the elected BSR became known.</summary>
    public Instant Since { get; init; }

    /// <summary>The Bootstrap Timer; or, in the Accept Any state, the Scope-Zone Expiry Timer.</summary>
    public Instant Timer { get; init; } = Instant.Never;

    /// <summary>When this router last originated a message.</summary>
    public Instant Originated { get; init; }

    /// <summary>The fragment tag of the last message whose RP set was stored.</summary>
    public int Tag { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.BsrZone, Zone.Range);

    public static ZoneFact Read(Unpacker from) => new(new ScopeZone(from.Prefix()))
    {
        State = (BsrState)from.Byte(),
        Elected = BsrIdentity.Read(from),
        Own = BsrIdentity.Read(from),
        Since = from.Instant(),
        Timer = from.Instant(),
        Originated = from.Instant(),
        Tag = (int)from.Number(),
    };

    public override void Write(Packer packer)
    {
        BsrIdentity.Write(packer.Prefix(Zone.Range).Byte((byte)State), Elected);
        BsrIdentity.Write(packer, Own).Instant(Since).Instant(Timer).Instant(Originated).Number(Tag);
    }
}

/// <summary>A group-to-C-RP mapping at the BSR. With a holdtime of zero it has gone, and the zone is still being told so.</summary>
internal sealed record CandidateRpFact(LearnedRp Mapping, TimeSpan Holdtime, Instant Since, Instant Expires) : Fact, IExpiring
{
    public bool IsWithdrawn => Holdtime == TimeSpan.Zero;

    public override ItemKey Key => Mapping.KeyAs(ItemKind.CandidateRp);

    public override Protocol Protocol => Mapping.Rp.Family.Pim;

    public static CandidateRpFact Read(Unpacker from) => new(LearnedRp.Read(from), from.Duration(), from.Instant(), from.Instant());

    public override void Write(Packer packer) => Mapping.Write(packer).Duration(Holdtime).Instant(Since).Instant(Expires);
}

/// <summary>What one of this router's C-RPs advertises to one zone's BSR.</summary>
internal sealed record OfferFact(ScopeZone Zone, Address Bsr, CandidateRpAdvertisement Message, TimeSpan Interval) : Fact
{
    /// <summary>The C-RP Advertisement Timer.</summary>
    public Instant Next { get; init; }

    /// <summary>How many more advertisements follow the next one after a short backoff.</summary>
    public int Repeats { get; init; }

    public override ItemKey Key => new(ItemKind.RpOffer, A: Zone.Range.Address, B: Message.Rp, Tag: Zone.Range.Length);

    public override Protocol Protocol => Bsr.Family.Pim;

    public static OfferFact Read(Unpacker from) => new(
        new(from.Prefix()),
        from.Address(),
        new(from.Address(), from.Byte(), from.Duration(), from.List(each => new EncodedRange(each.Prefix(), each.Flag(), each.Flag()))),
        from.Duration())
    {
        Next = from.Instant(),
        Repeats = from.Byte(),
    };

    public override void Write(Packer packer) => packer.Prefix(Zone.Range).Address(Bsr)
        .Address(Message.Rp).Byte((byte)Message.Priority).Duration(Message.Holdtime)
        .List(Message.Ranges, (each, range) => each.Prefix(range.Prefix).Flag(range.IsBidir).Flag(range.IsZone))
        .Duration(Interval).Instant(Next).Byte((byte)Repeats);
}
