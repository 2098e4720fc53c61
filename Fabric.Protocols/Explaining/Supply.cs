using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using static Fabric.Protocols.Explaining.Remedies;

namespace Fabric.Protocols.Explaining;

/// <summary>The incoming side: the RP, the route, the interface that it leaves by, and the neighbor there.</summary>
internal static class Supply
{
    public static Finding? Check(Inquiry ask, Way way)
    {
        var mode = ask.Mapping.Mode;
        if (mode is not (TreeMode.Bidir or TreeMode.Proxied) && ask.SourcePolicy() is { } denied) return denied;
        return way.Kind switch
        {
            WayKind.None when mode is TreeMode.Sparse or TreeMode.Bidir => NoRp(ask, SomeRp),
            WayKind.None =>
                new(Cause.SilentSource, $"No source of {ask.Group} has been heard here. Name one to have the way to it checked."),
            WayKind.Root => mode is TreeMode.Sparse ? Registers(ask, way.Target) : ask.Pass($"This router is the RP, {way.Target}."),
            WayKind.Proxy => ToProxy(ask, way),
            _ => Along(ask, way) ?? WrongInterface(ask, way),
        };
    }

    public static Finding NoRp(Inquiry ask, string likely)
    {
        var (own, map) = (ask.Settings.Pim[ask.Family].Rendezvous, ask.Topology.Rps[ask.Family]);
        var isBidir = map.FindLearned(ask.Group) is { IsBidir: true }
            || own.StaticRps.Any(rp => rp.IsBidir && ask.Settings.Permits(rp.GroupPolicy, ask.Group));
        if (isBidir)
        {
            return own.IsBidirEnabled
                ? new(Cause.NoRp, $"The RP of {ask.Group} is past the limit of {own.BidirRpLimit} bidirectional RPs.",
                    ask.Say.InPim($"bidir-rp-limit {own.BidirRpLimit + 1}"))
                : new(Cause.NoRp, $"The RP of {ask.Group} is bidirectional, and BIDIR-PIM is not enabled.",
                    ask.Say.InPim("bidir-pim enable"));
        }

        var narrow = own.StaticRps.FirstOrDefault(rp => rp.GroupPolicy is not null && (likely is SomeRp || likely == $"{rp.Address}"));
        if (narrow is { GroupPolicy: { } acl })
        {
            return new(Cause.NoRp,
                $"{ask.Group} has no RP. The static RP {narrow.Address} does not serve it: {ask.Say.Denial(acl, ask.Group)}.",
                ask.Say.Permit(acl, ask.Group, null, ask.Say.InPim($"static-rp {narrow.Address}")));
        }

        var heard = map.Learned.Count == 0 ? "none has been learned from a BSR or by Auto-RP"
            : "those that have been learned serve other groups";
        return new(Cause.NoRp, $"{ask.Group} has no RP: none is configured for it, and {heard}.", ask.Say.InPim($"static-rp {likely}"));
    }

    /// <summary>Null unless a setting of this link has turned Hellos away. A counter does not tell whose they were.</summary>
    public static Finding? RefusedHellos(Inquiry ask, InterfaceName name, Address? sender = null)
    {
        var (pim, refused) = (ask.Settings.PimOn(name, ask.Family), ask.Meter.Total(name, ask.Family.Pim, Counter.Filtered));
        var withoutPolicy = On(name, $"undo {ask.Say.Pim} neighbor-policy");
        if (pim?.NeighborPolicy is { } known && sender is { } from && (ask.Family is Family.IPv4 || from.IsLinkLocal))
        {
            if (!ask.Settings.Permits(known, from))
            {
                return new(Cause.Policy, $"The neighbor-policy of {name} refuses the next hop {from}: {ask.Say.Denial(known, from)}.",
                    ask.Say.Permit(known, from, null, withoutPolicy));
            }
        }
        else if (pim?.NeighborPolicy is { } acl && refused > 0)
        {
            return new(Cause.Policy, $"The neighbor-policy of {name}, ACL {acl}, has refused a router's Hellos.", withoutPolicy);
        }

        return pim is { RequiresGenerationId: true } && refused > 0
            ? new(Cause.Policy, $"{name} has refused Hellos without a generation ID.", On(name, $"undo {ask.Say.Pim} require-genid"))
            : null;
    }

    /// <summary>For an address that no route leads to.</summary>
    public static Finding NoRoute(Inquiry ask, Address target, string what)
    {
        var statics = ask.Settings.Routing[ask.Family].StaticRoutes.Where(route => route.Prefix.Contains(target)).ToList();
        var down = ask.Topology.Links.Values.Where(link => !link.IsUp).OrderBy(link => link.Name).ToList();
        var lost = down.Find(link => link.IsOnLink(target) || statics.Exists(route =>
            route.Interface == link.Name || (route.Gateway is { IsLinkLocal: false } gateway && link.IsOnLink(gateway))));

        // Of an IGP's route nothing is left, so a link that is down is blamed only if it was the one way to other routers.
        var neighbors = ask.State.Facts.OfType<NeighborFact>().Where(neighbor => neighbor.Interface != ask.Outgoing).ToList();
        var idle = down.FindAll(link => ask.Settings.PimOn(link.Name, ask.Family) is not null);
        if ((lost ?? (neighbors is [] && idle is [var only] ? only : null)) is { } blamed && ask.Down(blamed.Name) is { } why)
            return why with { Reason = $"There is no route to {what}. {why.Reason}" };

        var hint = idle is [] ? "" : $" Of the PIM interfaces, these are down: {string.Join(", ", idle.Select(link => link.Name))}.";
        return new(Cause.NoRoute, $"There is no route to {what}.{hint}",
            ask.Say.RouteTo(target, neighbors is [{ Interface.IsMTunnel: false } one] ? (one.Interface, one.Address) : null));
    }

    /// <summary>The route and the interface that it leaves by, and unless the target is on that link, the neighbor.</summary>
    public static Finding? Along(Inquiry ask, Way way)
    {
        var what = way.Kind is WayKind.ToRp ? $"the RP {way.Target}" : way.Target == ask.Source ? $"the source {way.Target}"
            : $"the RPF vector {way.Target}";
        if (way.Route is not { } route) return NoRoute(ask, way.Target, what);
        var named = $"The route to {what}, {route.Prefix} ({Page.Name(route.Origin)}),";
        if (way.Incoming is not { } name)
        {
            return new(Cause.NoRoute, $"{named} discards, or leaves by a device that is not one of the router's.",
                NoRoute(ask, way.Target, what) is { Cause: Cause.NoRoute } other && route.Prefix.Length < ask.Family.AddressBits
                    ? other.Remedy : []);
        }

        if (ask.Unusable(name) is { } unusable) return unusable with { Reason = $"{named} leaves by {name}. {unusable.Reason}" };
        var needsPim = !way.IsDirect || ask.Mapping.Mode is TreeMode.Bidir;
        if (ask.LinkOf(name) is not { } link || (needsPim && !link.RunsPim))
            return new(Cause.NoPim, $"{named} leaves by {name}, which does not run PIM.", ask.Say.PimOn(name));

        if (name.IsProviderSide) return ask.Pass($"The source is this router's own {name}.");
        if (way.IsDirect) return ask.Pass($"{Capital(what)} is on the link of {name}.");
        ask.Pass($"{named} leaves by {name}.");
        if (way.Path?.AssertWinner is { } winner) return ask.Pass($"{winner} has won the Assert there, and is the upstream neighbor.");
        if (way.Path?.Neighbor is { } neighbor) return ask.Pass($"The upstream PIM neighbor is {neighbor}.");
        if (ask.Settings.PimOn(name, ask.Family) is { IsPassive: true })
            return new(Cause.NoNeighbor, $"PIM is passive on {name}, so it has no neighbor to join.",
                On(name, $"undo {ask.Say.Pim} passive"));

        var others = link.Neighbors.Select(each => each.Primary).Distinct().ToList();
        var heard = others is [] ? "No Hello has been heard there." : $"The neighbors there are {string.Join(", ", others)}.";
        return RefusedHellos(ask, name, way.Neighbor) ?? (way.Kind is WayKind.ToRp && ask.Mapping.Mode is TreeMode.Bidir && others is not []
            ? new(Cause.NotDf, $"No DF has been elected on {name} for {what}. Its neighbors must run BIDIR-PIM, and know that RP.")
            : new(Cause.NoNeighbor,
                $"The next hop {way.Neighbor} on {name} is not a PIM neighbor, so there is nobody to ask for the packets. {heard}"));
    }

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private static Finding? ToProxy(Inquiry ask, Way way)
    {
        if (way.Incoming is { } name) return ask.Pass($"As a proxy, this router reports its members on {name}.");
        var uplinks = ask.Settings.Membership[ask.Family].Interfaces.Where(each => each.Value.IsProxy).Select(each => each.Key).Order();
        return uplinks.Select(uplink => ask.Unusable(uplink)).FirstOrDefault(why => why is not null)
            ?? new(Cause.InterfaceDown, "The proxy has no upstream interface that is up.");
    }

    /// <summary>At the RP of a sparse group.</summary>
    private static Finding? Registers(Inquiry ask, Address rp)
    {
        ask.Pass($"This router is the RP, {rp}.");
        if (ask.Own.Facts.OfType<RegisteredFact>().FirstOrDefault() is { } registered)
            return ask.Pass($"{registered.Dr} has been registering {ask.Source} for {ask.Age(registered.Since)}.");

        if (!ask.Source.IsAny && ask.Settings.Pim[ask.Family].RegisterPolicy is { } acl
            && !ask.Settings.Permits(acl, ask.Source, ask.Group))
        {
            return new(Cause.Policy, $"The register-policy refuses {ask.Source}: {ask.Say.Denial(acl, ask.Source, ask.Group)}.",
                ask.Say.Permit(acl, ask.Source, ask.Group, ask.Say.InPim("undo register-policy")));
        }

        var whom = ask.Source.IsAny ? $"any source of {ask.Group}" : $"{ask.Source}";
        var peers = ask.Family is Family.IPv4 ? ask.Settings.MsdpPeers.Keys.ToList() : [];
        if (peers.Except(ask.Topology.EstablishedMsdpPeers).ToList() is [_, ..] away)
        {
            string[] lines = [.. away.Where(peer => ask.Settings.MsdpPeers[peer].IsShutdown).Select(peer => $"undo shutdown {peer}")];
            return new(Cause.NoMsdpSession,
                $"No Register has come for {whom}, and the MSDP session with {string.Join(", ", away)} is not up.",
                lines is [] ? [] : In($"msdp{ask.Say.Instance}", lines));
        }

        return new(Cause.NoRegister, $"No Register{(peers is [] ? "" : ", and no Source-Active from an MSDP peer,")} has come for {whom}. "
            + "Ask the source's DR.");
    }

    /// <summary>In dense mode a Prune soon stops what fails the check, so there the flow is evidence enough.</summary>
    private static Finding? WrongInterface(Inquiry ask, Way way)
    {
        var flows = ask.Own.Facts.OfType<FlowFact>().Select(flow => flow.Interface).ToList();
        if (way.Kind is not WayKind.ToSource || way.IsDirect || way.Incoming is not { } due || flows.Contains(due)) return null;
        var wrong = flows.Find(name => name != ask.Outgoing && name != Way.ToRp(ask).Incoming
            && (ask.Mapping.Mode is TreeMode.Dense || ask.Meter.At(name, ask.Channel) is { Packets: > 0 }));
        if (wrong.IsNone) return null;

        var senders = ask.LinkOf(wrong)?.Neighbors.Select(each => each.Address).Where(address => !address.IsLinkLocal).ToList();
        return new(Cause.RpfFailure, $"The packets come in by {wrong} and are dropped, because the route says {due}.",
            $"{ask.Family.Pick("ip", "ipv6")} rpf-route-static{ask.Say.Instance} {ask.Source} {ask.Family.AddressBits} "
            + (senders is [var only] ? $"{only}" : "<neighbor>"));
    }
}
