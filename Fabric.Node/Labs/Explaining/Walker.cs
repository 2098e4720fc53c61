using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Explaining;
using Fabric.Protocols.Vlans;

namespace Fabric.Node.Labs.Explaining;

/// <summary>
/// Follows a stream from a host back to its source, and types <c>explain</c> at each device on the way. Each router names the next.
/// What no device can know, the lab adds: its cables, and what its hosts have been told to do.
/// </summary>
internal sealed class Walker(LabRun run, Channel channel, Segments segments)
{
    private const int Doubtful = 2;

    private readonly List<Hop> hops = [];
    private readonly HashSet<End> visited = [];

    private LabHost? Sender => run.Lab.Hosts.FirstOrDefault(host => host.Addresses.Any(own => own.Address == channel.Source));

    public static Walk From(LabRun run, LabHost receiver, Channel channel)
    {
        var walker = new Walker(run, channel, new(run, channel.Family));
        var hasJoined = run.Network.FilterOf(receiver, channel.Group).Admits(channel.Source);
        walker.hops.Add(new(receiver.Name, receiver.Name, Cause.Upstream, $"It has {(hasJoined ? "" : "not ")}joined {channel}."));
        walker.Follow(receiver.End, below: null);
        return new(channel, receiver.Name, walker.hops.ConvertAll(walker.WithLikelyRp));
    }

    /// <summary>Of a link's routers, one that leaves the matter to another is the last to be believed.</summary>
    private static int Rank(Hop hop) => hop.Cause switch
    {
        Cause.None => 0,
        Cause.NotDr or Cause.NotDf or Cause.NotQuerier or Cause.AssertLost or Cause.Incoming => Doubtful + 1,
        Cause.RoutingOff or Cause.NotEnabled or Cause.NoJoin or Cause.InterfaceDown or Cause.CardDown => Doubtful,
        _ => 1,
    };

    private static List<Station> Nearest(IEnumerable<Station> stations) =>
        stations.GroupBy(station => station.Faults).MinBy(some => some.Key)?.ToList() ?? [];

    /// <summary>Crosses the link of a host or of a router's incoming interface.</summary>
    private void Follow(End from, Hop? below)
    {
        if (!visited.Add(from)) return;
        var around = segments.Around(from);
        if (below?.Neighbor is null && Sender is { } sender && around.Find(station => station.End == sender.End) is { } source
            && (source.Faults == 0 || Nearest(around).Contains(source) || below is not null))
        {
            Cross(source);
            hops.Add(Sending(sender));
            return;
        }

        var audience = below is { IsProxy: false } ? "routers" : "hosts";
        var answers = Nearest(around.Where(station => !station.End.IsHost))
            .ConvertAll(station => (Station: station, Hop: AskRouter(station.End, $"interface {station.End.Port} {audience}")[0]));
        var named = answers.FindAll(each => each.Hop.Addresses.Any(own => own == below?.Neighbor) || each.Hop.Cause is Cause.CardDown);
        if ((below?.Neighbor is null || (named is [] && from.Port.IsTunnel) ? answers : named) is not [_, ..] fitting)
        {
            hops.Add(DeadEnd(from, below?.Neighbor));
            return;
        }

        // A router that is cut off may forward all it likes.
        var (next, hop) = fitting.MinBy(each => (IsCutOff(each.Station) ? Doubtful : Rank(each.Hop), Rank(each.Hop)));
        var crossesCore = from.Port.IsMTunnel && below?.Cause is not Cause.None;
        if (crossesCore && (ProviderFault(from, next.End) ?? ProviderFault(next.End, from)) is { } fault) hops.Add(fault);
        Cross(next);
        GoOn(hop);
    }

    private void GoOn(Hop hop)
    {
        hops.Add(hop);
        if (hop.Incoming.IsNone && hop.Cause is Cause.NoRegister or Cause.None && hop.Rp is not null) ToDesignatedRouter(hop);
        else if (!hop.Incoming.IsNone && !(hop.Incoming.IsMTunnel && hop.Neighbor is null)) Follow(new(hop.Node, hop.Incoming), hop);
    }

    /// <summary>Registers are unicast, so from the RP the walk goes straight to the source's own router.</summary>
    private void ToDesignatedRouter(Hop rp)
    {
        var routers = Sender is { } sender ? Nearest(segments.Around(sender.End).Where(station => !station.End.IsHost)) : [];
        var verdicts = routers.SelectMany(station => AskRouter(station.End, ""))
            .Where(hop => hop.Outgoing == $"{InterfaceName.RegisterTunnel}");
        if (verdicts.MinBy(Rank) is not { } dr) return;

        var hasPeers = segments.SettingsOf(rp.Node).Instances.Any(instance => instance.MsdpPeers.Count > 0);
        var router = segments.SettingsOf(dr.Node);
        var own = segments.VpnOf(new(dr.Node, dr.Incoming)) is { } vpn ? router.Vpns[vpn].Router : router;
        hops.Add(dr.Cause is not (Cause.None or Cause.Pruned) || dr.Rp == rp.Rp || hasPeers ? dr : dr with
        {
            Cause = Cause.RpMismatch,
            Reason = $"The source is registered with {dr.Rp}, and the receivers have joined toward {rp.Rp}. Without MSDP, all must agree.",
            Remedy = new Remedies(own, channel.Family).UseRp(rp.Rp.GetValueOrDefault()),
        });
        if (!dr.Incoming.IsNone) Follow(new(dr.Node, dr.Incoming), dr);
    }

    /// <summary>Walks the default MDT from one PE to another. It may well be quiet, so a silent source is no fault there.</summary>
    private Hop? ProviderFault(End to, End from)
    {
        var domain = segments.SettingsOf(from.Node).Domains.Values.First(each => each.Tunnel == from.Port);
        if (domain is not { Source: { } source, DefaultGroup: { } group }) return null;

        var provider = new Walker(run, new(source, group), new(run, Family.IPv4));
        if (Hop.Ask(run, to.Node, null, new(source, group), "").Find(hop => hop.Outgoing == $"{to.Port}") is { } first)
            provider.GoOn(first);
        return Walk.CulpritOf(provider.hops) is { IsObstacle: true, Cause: not (Cause.SilentSource or Cause.NoRegister) } culprit
            ? culprit with { Title = $"{culprit.Title}    (the default MDT from {from.Node})", IsUnderlay = true }
            : null;
    }

    private void Cross(Station station)
    {
        foreach (var leg in station.Way)
        {
            if (leg is CableLeg cable && Broken(cable) is { } broken) hops.Add(broken);
            if (leg is not BridgeLeg(var device, var bridge, var outgoing, var incoming, var tag)) continue;

            var router = segments.SettingsOf(device);
            var circuit = tag == 0 || outgoing.IsTunnel ? "" : $" vlan {tag}";
            var where = bridge.IsVlan ? $"vlan {bridge.Index}" : $"vsi {router.Bridge.Vsis.All[bridge].Name}{circuit}";

            // A Vlan-interface gets all that enters its VLAN, so only the port by which that is can be at fault.
            var isBarred = bridge.IsVlan && !incoming.IsVlanInterface
                && (router.AttachmentOf(incoming, bridge.Index) is null || router.Snooping[channel.Family].PortOf(incoming).DeniesSources);
            if (outgoing.IsVlanInterface && !isBarred) continue;
            var port = outgoing.IsVlanInterface ? incoming : outgoing;
            hops.Add(Hop.Ask(run, device, null, channel, $"interface {port} {where} incoming-interface {incoming}")[0]);
        }
    }

    private bool IsCutOff(Station station) => station.Way.OfType<CableLeg>().Any(cable => Broken(cable) is not null);

    private Hop? Broken(CableLeg cable)
    {
        var plug = run.Network.Read(_ => new[] { cable.Near, cable.Far }.Select(end => run.Network.Plugs[end]).MaxBy(each => each.State)!);
        return plug.State is LinkState.Up ? null : new(plug.End.Node, $"The link from {cable.Far} to {cable.Near}", Cause.Cable,
            plug.State is LinkState.Cut ? "It is cut: it has a carrier, and no frame crosses it." : "It is down.");
    }

    private static Hop DeadEnd(End from, Address? neighbor) => new(from.Node, $"The link of {from}", Cause.NoNeighbor,
        neighbor is null ? "Neither the source nor a router is on it." : $"No device on it has the address {neighbor}.");

    private Hop Sending(LabHost sender)
    {
        var (cause, text) = run.Network.Read(ledger => ledger.Find(sender, channel.Group)) is { IsSending: true, Shape: var shape }
            ? (Cause.None, $"It sends {shape.Rate} packets/s of {shape.Size} bytes of payload, with a TTL of {shape.Ttl}.")
            : (Cause.SilentSource, $"It is not sending to {channel.Group}.");
        return new(sender.Name, sender.Name, cause, text);
    }

    private List<Hop> AskRouter(End end, string rest) =>
        Hop.Ask(run, end.Node, segments.VpnOf(end), channel, rest).ConvertAll(hop => hop with { IsRouter = true });

    /// <summary>A router without an RP cannot say which it lacks. The source's router may know.</summary>
    private Hop WithLikelyRp(Hop hop)
    {
        if (Sender is not { } sender || !hop.Remedy.Any(line => line.Contains(Remedies.SomeRp, StringComparison.Ordinal))) return hop;
        var routers = Nearest(segments.Around(sender.End).Where(station => !station.End.IsHost && station.End.Node != hop.Node));
        var known = hops.Concat(routers.SelectMany(station => AskRouter(station.End, ""))).FirstOrDefault(other => other.Rp is not null);
        return known is null ? hop
            : hop with { Remedy = [.. hop.Remedy.Select(line => line.Replace(Remedies.SomeRp, $"{known.Rp}", StringComparison.Ordinal))] };
    }
}
