using Fabric.Protocols.Pim.Rendezvous.Bsr;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>How one family finds its RPs, and offers itself as one. A policy is the number of an ACL.</summary>
internal sealed record RendezvousSettings
{
    public ValueList<StaticRp> StaticRps { get; init; }

    public ValueList<CandidateRp> CandidateRps { get; init; }

    /// <summary>At most one for each zone.</summary>
    public ValueList<CandidateBsr> CandidateBsrs { get; init; }

    public CandidateDefaults Defaults { get; init; } = new();

    /// <summary>Version 5's way: the C-BSR that names no zone stands in <see cref="Zones"/>, and not for all groups.</summary>
    public bool HasZones { get; init; }

    public ValueList<CandidateZone> Zones { get; init; }

    /// <summary>This router's candidate in each zone where it has one.</summary>
    public IEnumerable<CandidateBsr> StandingBsrs => !HasZones ? CandidateBsrs : CandidateBsrs.Where(bsr => bsr.Zone is not null).UnionBy(
        from bsr in CandidateBsrs
        where bsr.Zone is null
        from zone in Zones
        select bsr with { Zone = zone.Range, Priority = zone.Priority ?? bsr.Priority, HashLength = zone.HashLength ?? bsr.HashLength },
        bsr => bsr.Zone);

    public BsrTimers Timers { get; init; }

    /// <summary>IPv6 only: whether a group may name its own RP (RFC 3956).</summary>
    public bool UsesEmbeddedRps { get; init; } = true;

    public int? EmbeddedRpPolicy { get; init; }

    /// <summary>RFC 4610.</summary>
    public ValueList<AnycastMember> AnycastMembers { get; init; }

    public int? BsrPolicy { get; init; }

    public int? CandidateRpPolicy { get; init; }

    public bool FragmentsBootstraps { get; init; } = true;

    /// <summary>Whether a Bootstrap message is also forwarded onto the link that it came from.</summary>
    public bool ReflectsBootstraps { get; init; } = true;

    public bool ListensToAutoRp { get; init; }

    /// <summary>IPv6 only: choose among C-RPs as RFC 2362 does.</summary>
    public bool MapsAsRfc2362 { get; init; }

    public bool IsBidirEnabled { get; init; }

    public int BidirRpLimit { get; init; } = 6;
}

internal sealed record StaticRp(Address Address, int? GroupPolicy = null, bool IsPreferred = false, bool IsBidir = false);

/// <summary>What a candidate has where its own line does not say.</summary>
internal sealed record CandidateDefaults(
    TimeSpan? RpInterval = null, TimeSpan? RpHoldtime = null, int? BsrPriority = null, int? HashLength = null);

/// <summary>A zone to stand in, written as <see cref="CandidateBsr.Zone"/> is.</summary>
internal sealed record CandidateZone(Prefix? Range, int? Priority, int? HashLength);

/// <param name="Address">Unspecified if the line names an interface that has none.</param>
internal sealed record CandidateRp(Address Address)
{
    public int? GroupPolicy { get; init; }

    /// <summary>IPv6 only, and in the place of a policy: every group of this scope.</summary>
    public int? Scope { get; init; }

    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(60);

    public TimeSpan Holdtime { get; init; } = TimeSpan.FromSeconds(180);

    /// <summary>The lowest wins.</summary>
    public int Priority { get; init; } = 192;

    public bool IsBidir { get; init; }
}

/// <param name="Address">One of this router's.</param>
/// <param name="Zone">Null for the global zone. An IPv6 zone is FF0x::/16, where x is its scope.</param>
internal sealed record CandidateBsr(Address Address, Prefix? Zone = null)
{
    /// <summary>The highest wins.</summary>
    public int Priority { get; init; } = 64;

    public int HashLength { get; init; } = Address.Family.Pick(30, 126);
}

internal readonly record struct AnycastMember(Address Rp, Address Member);
