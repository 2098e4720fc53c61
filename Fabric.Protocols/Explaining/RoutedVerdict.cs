using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Protocols.Explaining;

/// <summary>The order of the checks for a routed interface: from the receivers toward the source, as a Join travels.</summary>
internal static class RoutedVerdict
{
    public static Verdict Of(Inquiry ask)
    {
        if (ask.Outgoing == InterfaceName.RegisterTunnel) return Along(ask, Way.ToSource(ask), Registering(ask));

        // What the forwarder is seen to do outweighs what it should: after a switchover it goes on while the facts are relearned.
        var ways = Way.AllOf(ask);
        var live = Array.Find(ways, each =>
            ask.Meter.At(each.Incoming, ask.Channel) is { Packets: > 0 } seen && seen.Outgoing.Contains(ask.Outgoing));
        var way = live ?? ways[0];
        var finding = ask.RoutingOff() ?? Reflected(ask, way) ?? new Demand(ask).Check(LeadsToRoot(ask, ways, way))
            ?? Supply.Check(ask, way);
        if (finding is not null && live is not null && ask.Down(ask.Outgoing) is null)
            finding = ask.Pass($"The forwarder still has an entry from before, which will go unless this changes: {finding.Reason}");
        return Along(ask, way, finding ?? Delivery.Check(ask, way));
    }

    private static Verdict Along(Inquiry ask, Way way, Finding finding) => ask.Conclude(finding) with
    {
        Incoming = way.Incoming,
        Neighbor = way.Neighbor,
        PacketsPerSecond = ask.Meter.At(way.Incoming, ask.Channel) is { } traffic ? ask.Meter.RateOf(traffic) : null,
    };

    private static bool LeadsToRoot(Inquiry ask, Way[] ways, Way way) =>
        ask.Mapping.MergesSources && way.Kind is WayKind.ToSource && ways.Any(other => other != way && other.Incoming == ask.Outgoing);

    private static Finding? Reflected(Inquiry ask, Way way) =>
        way.Incoming != ask.Outgoing || ask.LinkOf(ask.Outgoing) is { IsCommunity: true } ? null : new(Cause.Incoming,
            $"{ask.Outgoing} is the way to {(way.Kind is WayKind.Proxy ? "the routers upstream" : way.Target)}, "
            + "so the packets come in by it, and are never sent back.");

    /// <summary>Whether a source on one of this router's links is made known to the RP (RFC 7761, 4.4.1).</summary>
    private static Finding Registering(Inquiry ask)
    {
        var way = Way.ToSource(ask);
        if ((ask.RoutingOff() ?? ask.SourcePolicy() ?? Supply.Along(ask, way)) is { } finding) return finding;
        if (ask.Mapping.Rp is not { } rp) return Supply.NoRp(ask, Remedies.SomeRp);

        var incoming = way.Incoming.GetValueOrDefault();
        if (ask.LinkOf(incoming) is { ServesMembers: false }) return ask.NotDr(incoming, "register its sources");
        if (ask.Settings.PimOn(InterfaceName.RegisterTunnel, ask.Family) is null)
            return new(Cause.NoPim, "No interface runs PIM-SM, so no Register is sent.", Remedies.On(incoming, ask.Say.EnablePim));

        var isRoot = ask.Topology.OwnAddresses.Contains(rp);
        if (!isRoot && ask.Topology.Routes[ask.Family].Find(rp) is not { Hops.Count: > 0 }) return Supply.NoRoute(ask, rp, $"the RP {rp}");
        var hops = isRoot ? [] : ask.Topology.RpfRouteTo(rp)?.Hops ?? [];
        if (hops.Select(hop => ask.Boundary(hop.Interface)).FirstOrDefault(found => found is not null) is { } boundary) return boundary;

        ask.Pass(isRoot ? $"This router is the source's DR, and itself the RP, {rp}."
            : $"This router is the source's DR, and has a route to the RP {rp}.");
        if (ask.Meter.At(incoming, ask.Channel) is not { Packets: > 0 } traffic) return Delivery.SilentSource(ask, incoming);
        var come = $"{Delivery.Rate(ask, traffic)} come in by {incoming}";
        return ask.Meter.Rise(Counter.TtlExpired, incoming, ask.Family.Pim) > 0 && traffic.Copies == 0 ? Delivery.Expired(ask, come)
            : ask.Own.Giving<ForwardingOrder>().Any(order => order.Registers is not null)
                ? new(Cause.None, $"{come}, and go to {rp} in Registers.")
            : ask.Own.Facts.OfType<SuppressionFact>().Any() ? new(Cause.Pruned, $"{come}. The RP {rp} has answered with Register-Stop, so "
                + "it has joined the source's tree, has no receivers, or refuses the source.")
            : new(Cause.Pruned, $"{come}. An RP needs no Registers for its own sources.");
    }
}
