using Fabric.Protocols.Links;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Asserts;

/// <summary>A router's claim to forward onto a link (RFC 7761, 4.6.3).</summary>
internal readonly record struct AssertMetric(bool IsRpTree, uint Preference, uint Metric, Address Address)
{
    public const uint InfinitePreference = int.MaxValue;

    /// <summary>That of an AssertCancel, and of a router without a route.</summary>
    public static AssertMetric Infinite => new(IsRpTree: true, InfinitePreference, uint.MaxValue, default);

    public bool IsInfinite => (Preference, Metric) == (InfinitePreference, uint.MaxValue);

    public static AssertMetric Of(Route? route, bool isRpTree, Address address) => route is null
        ? Infinite
        : new(isRpTree, (uint)route.Preference, route.Metric, address);

    public static AssertMetric Read(Unpacker from) => new(from.Flag(), (uint)from.Number(), (uint)from.Number(), from.Address());

    public bool Beats(AssertMetric other) =>
        (IsRpTree, Preference, Metric, other.Address).CompareTo((other.IsRpTree, other.Preference, other.Metric, Address)) < 0;

    public void Write(Packer packer) => packer.Flag(IsRpTree).Number(Preference).Number(Metric).Address(Address);
}

/// <summary>
/// How the Asserts for a tree stand on a link: the best claim that another router has made, or without one, that this router has won.
/// Whether that rival has beaten this router is for the MPU to say, which knows the routes.
/// </summary>
internal sealed record AssertFact(InterfaceName Interface, Channel Channel, AssertMetric? Rival, Instant Due)
    : TreeFact(Channel), ITimedFact
{
    /// <summary>
    /// For a moment, the source that a new rival for the shared tree has named. A router that forwards that source from its own tree
    /// answers for the source alone, and the rival's claim is then void (4.6.2).
    /// </summary>
    public Address? Named { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.Assert, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static AssertFact Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), from.Flag() ? AssertMetric.Read(from) : null, from.Instant())
        {
            Named = from.Flag() ? from.Address() : null,
        };

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Channel(Channel).Flag(Rival is not null);
        Rival?.Write(packer);
        packer.Instant(Due).Flag(Named is not null);
        if (Named is { } source) packer.Address(source);
    }

    public override bool Changes(Fact earlier) => (Rival, Named) != (((AssertFact)earlier).Rival, ((AssertFact)earlier).Named);
}

/// <summary>
/// Claim a link for a tree, and defend the claim. Its removal is the AssertCancel.
/// An (S,G) order with the shared tree's metric says that this source's data calls for an Assert(*,G), and is not defended.
/// One with an infinite metric says that AssertTrackingDesired is false, and the rival is to be forgotten.
/// </summary>
internal sealed record AssertOrder(InterfaceName Interface, Channel Channel, AssertMetric Claim) : Order
{
    /// <summary>When another router's data was last noticed on the link. Each new moment calls for an Assert.</summary>
    public Instant ProvokedAt { get; init; } = Instant.Never;

    public override ItemKey Key => ItemKey.Of(ItemKind.AssertClaim, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static AssertOrder Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), AssertMetric.Read(from)) { ProvokedAt = from.Instant() };

    public override void Write(Packer packer)
    {
        Claim.Write(packer.Interface(Interface).Channel(Channel));
        packer.Instant(ProvokedAt);
    }
}
