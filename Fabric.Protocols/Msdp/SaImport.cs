using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Msdp;

/// <summary>
/// One peer's share of the SA cache, on the active MPU: those of its SAs that pass the peer-RPF check and the import policy, up to
/// its limit. The others are kept in view, so a changed route, policy or limit acts at once, and a route costs only its RP's SAs.
/// </summary>
internal sealed class SaImport
{
    private static readonly Comparer<CachedSaFact> ByAge =
        Comparer<CachedSaFact>.Create((a, b) => (a.Since, a.Channel).CompareTo((b.Since, b.Channel)));

    private readonly Address peer;
    private readonly Dictionary<Channel, CachedSaFact> heard = [];
    private readonly Dictionary<Address, Origin> origins = [];
    private readonly Dictionary<Channel, CachedSaFact> cached = [];

    // They pass, and wait for room. The oldest gets it.
    private readonly SortedSet<CachedSaFact> passed = new(ByAge);
    private List<Change> changes = [];
    private Topology topology;

    /// <summary>Starts from what the peer has said, and from what an earlier actor had cached of that.</summary>
    public SaImport(Address peer, Topology topology, IReadOnlyList<Fact> facts)
    {
        (this.peer, this.topology) = (peer, topology);
        foreach (var sa in facts.OfType<CachedSaFact>()) cached[sa.Channel] = sa;
        foreach (var sa in facts.OfType<HeardSaFact>()) Apply(new(sa));
        foreach (var channel in cached.Keys.Where(channel => !heard.ContainsKey(channel)).ToList()) Evict(channel);
    }

    private MsdpPeerSettings? Settings => topology.Settings.Msdp.Peers.GetValueOrDefault(peer);

    public void Apply(Change change)
    {
        var sa = ((HeardSaFact)change.Item).Cached;
        if (heard.Remove(sa.Channel, out var earlier))
        {
            passed.Remove(earlier);
            if (origins[earlier.Rp].Channels is var channels && channels.Remove(sa.Channel) && channels.Count == 0)
                origins.Remove(earlier.Rp);
        }

        if (change.Removed)
        {
            Evict(sa.Channel);
            return;
        }

        if (!origins.TryGetValue(sa.Rp, out var origin))
            origins[sa.Rp] = origin = new() { IsAccepted = PeerRpf.Accepts(topology, peer, sa.Rp) };
        origin.Channels.Add(sa.Channel);
        Judge(heard[sa.Channel] = sa, origin);
    }

    public void Reconfigure(Topology next)
    {
        var haveSettingsChanged = !ReferenceEquals(next.Settings, topology.Settings);
        topology = next;
        foreach (var (rp, origin) in origins)
        {
            var isAccepted = PeerRpf.Accepts(topology, peer, rp);
            if (isAccepted == origin.IsAccepted && !haveSettingsChanged) continue;
            origin.IsAccepted = isAccepted;
            foreach (var channel in origin.Channels) Judge(heard[channel], origin);
        }
    }

    /// <summary>The changes to the cache since the last call.</summary>
    public List<Change> Take()
    {
        var limit = Settings?.CacheLimit ?? 0;
        foreach (var sa in cached.Count > limit ? cached.Values.Order(ByAge).Skip((int)limit).ToList() : [])
        {
            Evict(sa.Channel);
            passed.Add(sa);
        }

        while (cached.Count < limit && passed.Min is { } oldest)
        {
            passed.Remove(oldest);
            changes.Add(new(cached[oldest.Channel] = oldest));
        }

        (var taken, changes) = (changes, []);
        return taken;
    }

    /// <summary>A source-specific group has no SAs (RFC 4607, 5.2).</summary>
    private void Judge(CachedSaFact sa, Origin origin)
    {
        var ((source, group), settings) = (sa.Channel, topology.Settings);
        if (!origin.IsAccepted || settings.IsSourceSpecific(group) || !SaPolicy.Permits(Settings?.ImportPolicy, settings, source, group))
        {
            passed.Remove(sa);
            Evict(sa.Channel);
        }
        else if (!cached.TryGetValue(sa.Channel, out var known))
        {
            passed.Add(sa);
        }
        else if (known != sa)
        {
            changes.Add(new(cached[sa.Channel] = sa));
        }
    }

    private void Evict(Channel channel)
    {
        if (cached.Remove(channel, out var sa)) changes.Add(new(sa, Removed: true));
    }

    private sealed class Origin
    {
        public HashSet<Channel> Channels { get; } = [];

        public bool IsAccepted { get; set; }
    }
}
