using System.Collections.Immutable;

namespace Fabric.Protocols.Bgp;

/// <summary>The Loc-RIB of every family, with the paths that lost. Immutable.</summary>
internal sealed record BgpTable
{
    public static BgpTable Empty { get; } = new();

    /// <summary>The settings that it was decided by.</summary>
    public BgpPlan Plan { get; init; } = BgpPlan.None;

    /// <summary>The paths to each destination. If any is valid, the first is the best.</summary>
    public ImmutableDictionary<Nlri, ValueList<BgpPath>> Paths { get; init; } = [];

    public BgpPath? Best(Nlri nlri) => Paths.GetValueOrDefault(nlri) is [{ IsValid: true } best, ..] ? best : null;

    /// <summary>
    /// The best path that a peer has given towards a router, as MSDP's peer-RPF asks (RFC 3618, 10.1.2): the longest match in the
    /// multicast family, or else in the unicast one. It is found even where another protocol's route is preferred to it.
    /// </summary>
    public BgpPath? Towards(Address address) => Paths.IsEmpty ? null : Longest(Safi.Multicast, address) ?? Longest(Safi.Unicast, address);

    /// <summary>The AS that a router is in: as it is configured for a peer, or else where the path towards it began.</summary>
    public uint? AsOf(Address router) => Plan.Peer(router)?.As ?? Towards(router)?.Attributes.AsPath.Farthest;

    /// <summary>The same within one family.</summary>
    public BgpPath? Longest(Safi safi, Address address)
    {
        for (var length = address.Family.AddressBits; length >= 0; length--)
        {
            if (Best(new(safi, new(address.Masked(length), length))) is { } best) return best.From is null ? null : best;
        }

        return null;
    }
}
