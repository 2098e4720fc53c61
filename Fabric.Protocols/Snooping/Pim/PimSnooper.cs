using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Pim;

/// <summary>
/// PIM snooping in one bridge, as RFC 8220's relay. A Join goes only to its upstream neighbor: a router that heard another's would
/// keep back its own, and the switch would never learn that it wants the stream. A Prune also goes to those who might override it.
/// </summary>
internal sealed class PimSnooper
{
    private const int MaxNeighbors = 1024;

    private static readonly TimeSpan DefaultOverrideInterval = TimeSpan.FromSeconds(3);

    private readonly BridgeContext bridge;
    private readonly TimedFacts<Address, SnoopedNeighborFact> neighbors;
    private readonly SnoopedJoins joins;

    public PimSnooper(BridgeContext bridge, IReadOnlyList<BridgeFact> earlier)
    {
        // Messages may have been missed, so nothing ends sooner than it would after a switchover.
        var (own, now) = (bridge.Options.Own, bridge.Now);
        var joined = earlier.OfType<SnoopedJoinFact>()
            .Select(fact => fact with { Expires = Instant.Max(fact.Expires, now + own.JoinAging) });
        (this.bridge, neighbors, joins) = (bridge, new(bridge, fact => fact.Address), new(bridge, joined));
        foreach (var fact in earlier.OfType<SnoopedNeighborFact>())
            neighbors.Set(fact with { Due = Instant.Max(fact.Due, now + own.NeighborAging) });
    }

    public Instant Deadline => Instant.Min(neighbors.Deadline, joins.Deadline);

    public IEnumerable<Fact> Facts => neighbors.All.Concat<Fact>(joins.All);

    private bool IsOn => bridge.Options.Own.SnoopsPim;

    public void Reconfigure()
    {
        neighbors.RemoveWhere(fact => !IsOn || !bridge.IsLive(fact.At));
        joins.RemoveWhere(fact => !IsOn || !bridge.IsLive(fact.At));
        foreach (var fact in joins.All.Where(fact => fact.UpstreamAt is { } at && !bridge.IsLive(at)).ToList())
            joins.Set(fact with { UpstreamAt = null });
    }

    /// <summary>The guide's graceful restart, which is for the places that belong to no one slot.</summary>
    public void OnSwitchover()
    {
        var (own, now) = (bridge.Options.Own, bridge.Now);
        foreach (var fact in neighbors.All.Where(fact => IsGlobal(fact.At)).ToList())
            neighbors.Set(fact with { Due = now + own.NeighborAging });
        foreach (var fact in joins.All.Where(fact => IsGlobal(fact.At)).ToList()) joins.Set(fact with { Expires = now + own.JoinAging });

        bool IsGlobal(Attachment at) => at.Port.IsAggregate || !bridge.Name.IsVlan;
    }

    /// <summary>The message is null if it could not be read. A Hello is a copy, which the forwarder has flooded.</summary>
    public void Receive(Heard heard, PimMessage? message)
    {
        if (IsOn && !heard.From.IsGateway)
            bridge.Count(bridge.Family.PimSnooping,
                message is Hello ? Counter.HelloReceived : message is null ? Counter.Malformed : Counter.JoinPruneReceived);
        if (message is JoinPrune joinPrune) OnJoinPrune(heard, joinPrune);
        else if (message is Hello hello && IsOn) OnHello(heard.From, heard.Datagram.Source, hello);
    }

    public void Tick()
    {
        neighbors.RemoveDue();
        joins.Tick();
    }

    private void OnHello(Attachment at, Address address, Hello hello)
    {
        var known = neighbors.Find(address);
        if (hello.Holdtime == TimeSpan.Zero) neighbors.Remove(address);
        else if (known is null && neighbors.All.Count() >= MaxNeighbors) bridge.Count(bridge.Family.PimSnooping, Counter.OverLimit);
        else
        {
            neighbors.Set(new(bridge.Name, address, at, known?.Since ?? bridge.Now)
            {
                Due = bridge.Now + hello.Holdtime,
                OverrideInterval = hello.PruneDelay is { } delay ? delay.Propagation + delay.Override : DefaultOverrideInterval,
            });
        }
    }

    private void OnJoinPrune(Heard heard, JoinPrune message)
    {
        var upstream = neighbors.Find(message.Upstream)?.At;

        // Between routers that are behind the same port, the stream does not cross this switch.
        if (IsOn && upstream != heard.From)
        {
            var patience = neighbors.All.Select(each => each.OverrideInterval).Append(DefaultOverrideInterval).Max();
            joins.Take(heard.From, upstream, message, patience);
        }

        if (upstream is not { } port)
        {
            bridge.Flood(heard);
            return;
        }

        bridge.Send(heard.Frame, [port], heard.From);
        ValueList<GroupSet> prunes = [.. message.Groups.Where(set => set.Prunes.Count > 0).Select(set => set with { Joins = [] })];

        // Another site's Joins go straight to the upstream neighbor's, so any site with a router may have one that would override.
        var sites = neighbors.All.Select(neighbor => neighbor.At).Where(at => at.Port.IsTunnel);
        var others = prunes.SelectMany(set => joins.PlacesOf(set.Group.Address)).Concat(sites).Where(at => at != port);
        if (prunes.Count > 0)
            bridge.Send(heard.Instead((message with { Groups = prunes }).From(heard.Datagram.Source)), others, heard.From);
    }
}
