using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>
/// The BSR mechanism (RFC 5059) in one family. It checks each message and hands it to the <see cref="BsrElection"/> of its zone,
/// and keeps the <see cref="RpAdvertiser"/> in line with who is elected.
/// </summary>
internal sealed class BootstrapRouter : IRouterMachine
{
    private readonly RouterContext router;
    private readonly SortedDictionary<Prefix, BsrElection> zones = [];
    private readonly RpAdvertiser advertiser;
    private Dictionary<InterfaceName, Instant> runningSince = [];
    private Topology? seen;

    public BootstrapRouter(RouterContext router, IReadOnlyList<Fact> earlier)
    {
        this.router = router;
        foreach (var fact in earlier.OfType<ZoneFact>()) zones[fact.Zone.Range] = new(router, fact, earlier);
        advertiser = new(router, earlier.OfType<OfferFact>(), OnAdvertisement);

        // The facts are stored in batches, so a mapping may have outlasted its zone.
        foreach (var fact in earlier)
        {
            var mapping = (fact as MappingFact)?.Mapping ?? (fact as CandidateRpFact)?.Mapping;
            if (mapping is { Origin: RpOrigin.Bootstrap, Zone.Range: var zone } && !zones.ContainsKey(zone)) router.Withdraw(fact);
        }

        Reconfigure();
    }

    public Instant Deadline => zones.Values.Aggregate(advertiser.Deadline, (first, zone) => Instant.Min(first, zone.Deadline));

    private RendezvousSettings Settings => router.Settings.Pim[router.Family].Rendezvous;

    private bool IsEnabled => router.Settings.Routing[router.Family].IsMulticastEnabled && !router.Settings.Pim[router.Family].IsDense;

    public void Reconfigure()
    {
        var (before, now) = (seen, seen = router.Topology);
        if (!ReferenceEquals(before?.Multicast[router.Family], now.Multicast[router.Family]))
        {
            runningSince = now.Multicast[router.Family].Where(link => link.Value.RunsPim)
                .ToDictionary(link => link.Key, link => runningSince.GetValueOrDefault(link.Key, router.Now));
        }

        if (ReferenceEquals(before?.Settings, now.Settings) && ReferenceEquals(before.OwnAddresses, now.OwnAddresses)) return;
        var standing = Settings.StandingBsrs.Where(own => IsEnabled && now.OwnAddresses.Contains(own.Address)).ToDictionary(
            own => own.Zone ?? ScopeZone.Global(router.Family).Range, own => new BsrIdentity(own.Address, own.Priority, own.HashLength));
        foreach (var range in standing.Keys) Open(new(range));
        foreach (var (range, zone) in zones)
        {
            zone.Reconfigure(standing.TryGetValue(range, out var own) ? own : null);
            if (!IsEnabled) zone.End();
        }

        advertiser.Reconfigure();
    }

    public void Receive(Packet packet)
    {
        if (PimMessage.TypeOf(packet.Datagram) is not (PimType.Hello or PimType.Bootstrap or PimType.CandidateRp)) return;
        var parsed = PimMessage.Parse(packet.Datagram);
        switch (parsed.Value)
        {
            case null:
                router.Count(parsed.Counter);
                break;
            case Hello:
                foreach (var zone in zones.Values) zone.Prime(packet.Interface);
                break;
            case Bootstrap message:
                if (OnBootstrap(packet, message) is { } reason) router.Count(reason);
                break;
            case CandidateRpAdvertisement message:
                OnAdvertisement(message);
                break;
        }
    }

    public void Tick()
    {
        foreach (var zone in zones.Values) zone.Tick();
        foreach (var (range, _) in zones.Where(zone => zone.Value.HasEnded).ToList()) zones.Remove(range);
        advertiser.Tick([.. zones.Values.Select(zone => (zone.Fact.Zone, zone.Fact.Elected?.Address))]);
    }

    private BsrElection Open(ScopeZone zone) => zones.GetValueOrDefault(zone.Range) ?? (zones[zone.Range] = new(router, new(zone), []));

    /// <summary>The checks of 3.1.3, but for that of the neighbor, which its link has made. Returns why the message is dropped.</summary>
    private Counter? OnBootstrap(Packet packet, Bootstrap message)
    {
        var link = packet.Interface;
        if (!IsEnabled || !runningSince.TryGetValue(link, out var started)) return Counter.NotEnabled;
        var named = message.Ranges is [{ Groups.IsZone: true } first, ..]
            ? ScopeZone.NamedBy(first.Groups.Prefix)
            : ScopeZone.Global(router.Family);
        if (named is not { } zone || !LearnedRp.IsReachable(message.Bsr)) return Counter.Malformed;
        if (!BootstrapSender.Crosses(router, zone, link)) return Counter.Filtered;

        var known = zones.GetValueOrDefault(zone.Range);
        var isPriming = message.IsNoForward || !packet.Datagram.Destination.IsMulticast;
        var isStarting = router.Now - started <= Settings.Timers.Period;
        if (router.Topology.OwnAddresses.Contains(message.Bsr))
        {
            // Anything but a neighbor's stored copy is this router's own message, reflected.
            if (isPriming && isStarting) known?.Recall(message);
            return null;
        }

        if (!router.Settings.Permits(Settings.BsrPolicy, message.Bsr)) return Counter.Filtered;
        if (isPriming && (!isStarting || known?.TakesPriming(message) is false)) return null;
        if (!isPriming && !IsFromUpstream(packet, message.Bsr)) return Counter.RpfFailed;
        var learned = zones.Values.Count(each => each.Fact is { Own: null, Zone.IsGlobal: false });
        if (known is null && !zone.IsGlobal && learned >= RendezvousLimits.Zones) return Counter.OverLimit;
        Open(zone).Receive(message, link);
        return null;
    }

    private bool IsFromUpstream(Packet packet, Address bsr) => router.Topology.ReversePathToRouter(bsr) is { } path
        && path.Interface == packet.Interface && path.Neighbor == packet.Datagram.Source;

    /// <summary>Each range belongs to the narrowest zone that has it, of those whose BSR this router is (3.3).</summary>
    private void OnAdvertisement(CandidateRpAdvertisement message)
    {
        var elected = zones.Values.Where(zone => zone.Fact.State is BsrState.Elected)
            .OrderByDescending(zone => zone.Fact.Zone.Range.Length).ToList();
        Counter? reason = null;
        foreach (var range in message.Ranges.Count > 0 ? message.Ranges : [new(GroupRanges.All[router.Family])])
        {
            var groups = range.Prefix.Network;
            var homes = elected.FindAll(zone => zone.Fact.Zone.Contains(groups));
            if (!LearnedRp.IsReachable(message.Rp) || !GroupRanges.All[router.Family].Covers(groups)) reason = Counter.Malformed;
            else if (homes.Count == 0) reason = Counter.NotEnabled;
            else if (!router.Settings.Permits(Settings.CandidateRpPolicy, message.Rp, groups.Address)) reason = Counter.Filtered;
            else
            {
                // It may have been filed in a wider zone before a narrower one had its BSR.
                var mapping = new LearnedRp(groups, message.Rp, message.Priority, 0, range.IsBidir);
                foreach (var home in homes) home.OnCandidate(mapping, home == homes[0] ? message.Holdtime : TimeSpan.Zero);
            }
        }

        if (reason is { } counter) router.Count(counter);
    }
}
