namespace Fabric.Protocols.Pim.Bidir;

/// <summary>A router's distance to an RP, as an election message states it.</summary>
internal readonly record struct DfMetric(uint Preference, uint Cost)
{
    /// <summary>That of an Assert (RFC 7761, 4.6.1), whose preference has 31 bits.</summary>
    public static DfMetric Infinite { get; } = new(int.MaxValue, uint.MaxValue);

    /// <summary>Routers that set all 32 bits of the preference mean the same.</summary>
    public bool IsInfinite => Preference >= Infinite.Preference;

    public static DfMetric Read(Unpacker from) => new((uint)from.Number(), (uint)from.Number());

    public Packer Write(Packer packer) => packer.Number(Preference).Number(Cost);
}

internal readonly record struct DfCandidate(Address Address, DfMetric Metric)
{
    /// <summary>The lower preference, then the lower cost, then the higher address. A router without a path beats nobody.</summary>
    public bool Beats(DfCandidate? rival) => !Metric.IsInfinite && (rival is not { } other
        || (Metric.Preference, Metric.Cost, other.Address).CompareTo((other.Metric.Preference, other.Metric.Cost, Address)) < 0);
}

/// <summary>RFC 5015, 3.5.3.1.</summary>
internal enum DfState : byte
{
    Offer,
    Lose,
    Win,
    Backoff,
}

/// <summary>Take part in a link's election for an RP. On the RPF interface, <paramref name="Gateway"/> is the route's next hop.</summary>
internal sealed record DfOrder(InterfaceName Interface, Address Rp, DfMetric Metric, Address? Gateway = null) : Order
{
    public override ItemKey Key => new(ItemKind.DfOrder, Interface, Rp);

    public override Protocol Protocol => Rp.Family.Pim;

    public static DfOrder Read(Unpacker from) =>
        new(from.Interface(), from.Address(), DfMetric.Read(from), from.Flag() ? from.Address() : null);

    public override void Write(Packer packer)
    {
        Metric.Write(packer.Interface(Interface).Address(Rp)).Flag(Gateway is not null);
        if (Gateway is { } gateway) packer.Address(gateway);
    }
}

/// <summary>Where a link's election for an RP stands.</summary>
/// <param name="Interface">The link.</param>
/// <param name="Rp">The RP's address.</param>
/// <param name="State">This router's part in it.</param>
/// <param name="Metric">What this router offers.</param>
/// <param name="Started">When it first took part.</param>
/// <param name="Since">When the acting DF last changed.</param>
/// <param name="Forwarder">The acting DF, which may be this router.</param>
internal sealed record DfFact(
    InterfaceName Interface, Address Rp, DfState State, DfMetric Metric, Instant Started, Instant Since, DfCandidate? Forwarder) : Fact
{
    public bool IsActing => State is DfState.Win or DfState.Backoff;

    public override ItemKey Key => KeyOf(Interface, Rp);

    public override Protocol Protocol => Rp.Family.Pim;

    public static ItemKey KeyOf(InterfaceName name, Address rp) => new(ItemKind.Df, name, rp);

    public static DfFact Read(Unpacker from) => new(
        from.Interface(), from.Address(), (DfState)from.Byte(), DfMetric.Read(from), from.Instant(), from.Instant(),
        from.Flag() ? new(from.Address(), DfMetric.Read(from)) : null);

    public override void Write(Packer packer)
    {
        Metric.Write(packer.Interface(Interface).Address(Rp).Byte((byte)State)).Instant(Started).Instant(Since).Flag(Forwarder is not null);
        if (Forwarder is { } forwarder) forwarder.Metric.Write(packer.Address(forwarder.Address));
    }

    public override bool Changes(Fact earlier) => Forwarder?.Address != ((DfFact)earlier).Forwarder?.Address;
}
