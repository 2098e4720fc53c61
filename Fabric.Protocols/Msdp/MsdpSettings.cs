using System.Collections.Immutable;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

internal sealed record MsdpSettings
{
    public const int MaxPeers = 256;

    /// <summary>[SA-Advertisement-Period].</summary>
    public static readonly TimeSpan AdvertisementPeriod = TimeSpan.FromSeconds(60);

    public bool IsNonStop { get; init; }

    public ImmutableSortedDictionary<Address, MsdpPeerSettings> Peers { get; init; } =
        ImmutableSortedDictionary<Address, MsdpPeerSettings>.Empty;

    public MsdpTimers Timers { get; init; } = MsdpTimers.Default;

    public bool Caches { get; init; } = true;

    public bool EncapsulatesData { get; init; }

    /// <summary>Whose address stands for the RP in this router's own SAs; none for the group's RP itself.</summary>
    public InterfaceName OriginatingRp { get; init; }

    public SaPolicy? CreationPolicy { get; init; }

    /// <summary>A peer may wait out a retry before it connects, and a whole period before it has repeated every SA.</summary>
    public TimeSpan RelearnTime => Peers.IsEmpty ? TimeSpan.Zero : Timers.Retry + AdvertisementPeriod + TimeSpan.FromSeconds(5);
}

internal sealed record MsdpTimers(TimeSpan KeepAlive, TimeSpan Hold, TimeSpan Retry)
{
    public static MsdpTimers Default { get; } = new(TimeSpan.FromSeconds(60), TimeSpan.FromSeconds(75), TimeSpan.FromSeconds(30));
}

internal sealed record MsdpPeerSettings
{
    /// <summary>Whose primary address the session runs from.</summary>
    public InterfaceName Interface { get; init; }

    public string Description { get; init; } = "";

    public string? MeshGroup { get; init; }

    public bool IsShutdown { get; init; }

    public Secret? Password { get; init; }

    public bool IsStaticRpf { get; init; }

    /// <summary>The prefix list of the RPs that it is the static RPF peer for.</summary>
    public string? RpPolicy { get; init; }

    public bool SendsRequests { get; init; }

    public SaPolicy? RequestPolicy { get; init; }

    public SaPolicy? ImportPolicy { get; init; }

    public SaPolicy? ExportPolicy { get; init; }

    public byte MinimumTtl { get; init; }

    public uint CacheLimit { get; init; } = uint.MaxValue;
}

/// <summary>A filter. One that names no ACL lets nothing pass.</summary>
internal sealed record SaPolicy(int? Acl)
{
    public static bool Permits(SaPolicy? policy, RouterSettings settings, Address source, Address? group = null) =>
        policy is null || (policy.Acl is not null && settings.Permits(policy.Acl, source, group));
}
