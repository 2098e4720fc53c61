using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Explaining.Remedies;

namespace Fabric.Protocols.Explaining;

/// <summary>
/// The checks for a port of a VLAN or a VSI: that it is in it, that the snooper lists it, and that a router can be reached.
/// </summary>
/// <param name="ask">Its outgoing interface is the port.</param>
/// <param name="bridge">The bridge that the port's hosts are in.</param>
/// <param name="incoming">Where the packets enter the bridge, if the user knows.</param>
/// <param name="circuit">In a VSI, the tag that they are to leave with, if that matters.</param>
internal sealed class BridgedVerdict(Inquiry ask, InterfaceName bridge, InterfaceName? incoming, int? circuit)
{
    private InterfaceName Port => ask.Outgoing;

    private RouterSettings Chassis => ask.Chassis;

    private Remedies Say => new(Chassis, ask.Family);

    private string Snooping => $"{Say.Igmp}-snooping";

    private string InVlan => bridge.IsVlan ? $" vlan {bridge.Index}" : "";

    private Attachment Place => bridge.IsVlan && Chassis.AttachmentOf(Port, bridge.Index) is { } at ? at : new(Port, 0, IsTagged: false);

    /// <summary>The bridge that keeps the port's members, and that the packets come by. It differs for a multicast VLAN.</summary>
    private InterfaceName Keeper =>
        bridge.IsVlan && Place.Vlan != 0 && !IsInOwnBridge ? Chassis.KeeperOf(Place, ask.Family).Bridge : bridge;

    /// <summary>A sub-VLAN also serves its members with what its own ports send.</summary>
    private bool IsInOwnBridge => incoming is { MayBridge: true } port && Chassis.AttachmentOf(port, bridge.Index) is not null
        && Chassis.AttachmentOf(port, Chassis.KeeperOf(Place, ask.Family).Bridge.Index) is null;

    private SlotCopy Whole => ask.SlotOf(Keeper, Channel.Shared(Address.Any(ask.Family)));

    private List<InterfaceName> RouterPorts => [.. Whole.Facts.OfType<RouterPortFact>().Select(fact => fact.At.Port).Distinct().Order()];

    /// <param name="routed">Gives the verdict for a Vlan-interface.</param>
    public Verdict Reach(Func<InterfaceName, Verdict> routed)
    {
        var finding = ask.Down(Port) ?? Outside(Port, bridge) ?? Entering() ?? Listed();
        var traffic = ask.Meter.At(Keeper, ask.Channel);
        if (finding is null && traffic is { Packets: > 0 })
        {
            var come = $"{Delivery.Rate(ask, traffic)} come into {Chassis.NameOf(Keeper)}";
            finding = Delivery.TooBig(ask, traffic, come) ?? new(Cause.None, $"{come}, and are copied to {Port}.");
        }

        var gateway = Chassis.GatewayOf(Keeper);
        var isRouted = incoming is null && ask.Settings.OwnInterface(gateway) is not null && ask.Settings.RunsMulticast(gateway, ask.Family)
            && !ask.Topology.Links[gateway].IsOnLink(ask.Source);
        if (finding is null && isRouted && routed(gateway) is var rest)
            return rest with { Interface = Port, Passed = [.. ask.Conclude(new(Cause.None, "")).Passed, .. rest.Passed] };

        return ask.Conclude(finding ?? Unheard(gateway) ?? Waiting(gateway)) with
        {
            Incoming = incoming,
            PacketsPerSecond = traffic is null ? null : ask.Meter.RateOf(traffic),
        };
    }

    private Finding? Outside(InterfaceName port, InterfaceName of)
    {
        if (of.IsVsi)
        {
            return Chassis.Bridge.Vsis.IsUp(of) ? null : Chassis.Bridge.Vsis.IsEnabled
                ? new(Cause.InterfaceDown, $"{Chassis.NameOf(of)} is shut down.", In(ViewOf(of), "undo shutdown"))
                : new(Cause.InterfaceDown, $"{Chassis.NameOf(of)} is down, because L2VPN is not enabled.", "l2vpn enable");
        }

        if (Chassis.AttachmentOf(port, of.Index) is not null) return null;
        string[] join = Chassis.Bridge.PortOf(port) is var own && own.IsTaggedIn(of.Index) is not null ? [] : On(port, own.LinkType switch
        {
            LinkType.Access => $"port access vlan {of.Index}",
            LinkType.Trunk => $"port trunk permit vlan {of.Index}",
            _ => $"port hybrid vlan {of.Index} {(own.Pvid == of.Index ? "untagged" : "tagged")}",
        });
        return Chassis.Bridge.Vlans.ContainsKey(of.Index)
            ? new(Cause.NotInVlan, $"{port} is not in {of}.", join)
            : new(Cause.NotInVlan, $"{of} does not exist.", [$"vlan {of.Index}", .. join]);
    }

    private Finding? Entering() => incoming is not { } port || port.IsVlanInterface ? null
        : ask.Down(port) ?? Outside(port, Keeper) ?? (Chassis.Snooping[ask.Family].PortOf(port).DeniesSources ? DeniesSources(port) : null);

    private Finding DeniesSources(InterfaceName port) =>
        new(Cause.Policy, $"{port} has source-deny, so multicast data that comes in by it is dropped.",
            On(port, $"undo {Snooping} source-deny"));

    /// <summary>The forwarder's own lookup: the channel's list or the group's, with the routers; else the unknown list, or all.</summary>
    private Finding? Listed()
    {
        var name = Chassis.NameOf(Keeper);
        if (Chassis.SnoopingIn(Keeper, ask.Family) is not { } options) return ask.Pass($"{name} is not snooped, so it floods to {Port}.");

        var lists = ask.SlotOf(Keeper, Channel.Shared(ask.Group)).Giving<BridgeOrder>().ToList();
        var own = lists.Find(list => list.Channel == ask.Channel) ?? lists.Find(list => list.Channel.Source.IsAny);
        var general = Whole.Giving<BridgeOrder>()
            .FirstOrDefault(list => list.List == (own is null ? BridgeList.Unknown : BridgeList.Routers));
        return Has(own) ? ask.Pass($"The snooper of {name} has {Port} as a member of {own!.Channel}.")
            : Has(general) ? ask.Pass($"{Port} is a router port of {name}, and gets every group.")
            : own is null && !options.DropsUnknown
                ? ask.Pass($"The snooper of {name} knows no member of {ask.Group}, so it floods to {Port}.")
            : Unlisted(options, name);

        bool Has(BridgeOrder? list) => list?.Outlets.Any(outlet => outlet.Port == Port && (circuit ?? outlet.Tag) == outlet.Tag) is true;
    }

    private Finding Unlisted(SnoopingOptions options, string name)
    {
        var own = options.All.PortOf(Port).Policies.GroupPolicy[Place.Vlan];
        var withoutPolicy = own is null ? In(Snooping, "undo group-policy") : On(Port, $"undo {Snooping} group-policy");
        if (options.PolicyAt(Place, policies => policies.GroupPolicy) is { } acl
            && Say.GroupPolicy((int)acl, ask.Channel, own is null ? "the snooper" : $"{Port}", withoutPolicy) is { } denied)
        {
            return denied;
        }

        var lacks = $"The snooper of {name} has no member of {ask.Channel} on {Port}";
        if (options.Own.Version < MembershipVersion.V3 && Counted(Counter.ReportReceived) > 0)
        {
            return new(Cause.Version,
                $"{lacks}. It runs version {options.Own.Version.NumberIn(ask.Family)}, and learns nothing from the newer "
                + "reports that it has heard.", In(ViewOf(Keeper), $"{Snooping} version {Say.NewestVersion}"));
        }

        if (Counted(Counter.OverLimit) > 0 && (options.GroupLimitAt(Place) is not null || options.All.EntryLimit < uint.MaxValue))
        {
            return options.GroupLimitAt(Place) is { } limit
                ? new(Cause.Limit, $"{lacks}. Reports have gone past the port's group-limit of {limit}.",
                    On(Port, $"{Snooping} group-limit {limit + 1}{InVlan}"))
                : new(Cause.Limit, $"{lacks}. Reports have gone past the entry-limit of {options.All.EntryLimit}.",
                    In(Snooping, "undo entry-limit"));
        }

        if (RouterPorts is [] && Barred(options) is [var barred]) return DeniesRouters(barred);
        var isQueried = Whole.Facts.OfType<SnooperFact>().Any(snooper => snooper.IsQuerying || !snooper.Querier.IsAny)
            || Chassis.Instances.Any(instance => instance.MembershipOn(Chassis.GatewayOf(Keeper), ask.Family) is not null);
        return isQueried
            ? new(Cause.NoMembership, $"{lacks}.", bridge.IsVlan ? On(Port, $"{Snooping} static-group {ask.Group}{InVlan}") : [])
            : new(Cause.NoQuerier,
                $"{lacks}. Nobody queries there, so a host is forgotten {options.Membership.MembershipInterval.TotalSeconds} s "
                + "after it joins.", In(ViewOf(Keeper), $"{Snooping} querier"));
    }

    /// <summary>Reports go only to router ports, so without one no router hears of the members.</summary>
    private Finding? Unheard(InterfaceName gateway)
    {
        if (ask.Meter.Rise(Counter.SourceDenied) > 0 && incoming is null && PortsWhere(port => port.DeniesSources) is [var denying])
            return DeniesSources(denying);
        if (Chassis.SnoopingIn(Keeper, ask.Family) is not { } options || !gateway.IsNone || RouterPorts is not []) return null;
        if (ask.Meter.At(Keeper, ask.Channel) is null) return null;
        return Barred(options) is [var port] ? DeniesRouters(port) : new(Cause.NoRouterPort,
            $"No packet comes, and {Chassis.NameOf(Keeper)} has no router port, so no router hears its hosts. "
            + "No query or Hello has come in.");
    }

    private Finding Waiting(InterfaceName gateway)
    {
        var next = incoming is not null ? $"what sends into {incoming}"
            : Chassis.Interfaces.GetValueOrDefault(gateway)?.Vpn is { } vpn && vpn != ask.Settings.Vpn
                ? $"the VPN instance {vpn}, which has {gateway},"
            : RouterPorts is [] ? "the source or its router"
            : $"the router behind {string.Join(", ", RouterPorts)}";
        return ask.Meter.At(Keeper, ask.Channel) is null
            ? new(Cause.Flooded, $"Nothing here is in the way, and these packets are not counted. Ask {next} whether any come.")
            : new(Cause.Upstream, $"{Delivery.Silence(ask, Keeper, $"into {Chassis.NameOf(Keeper)}")} Ask {next} next.");
    }

    /// <summary>The ports that could lead to a router, but for their router-port-deny.</summary>
    private List<InterfaceName> Barred(SnoopingOptions options) => Counted(Counter.Filtered) == 0 ? []
        : PortsWhere(_ => true)
            .FindAll(port => port != Port && (incoming ?? port) == port && options.DeniesRoutersAt(Place with { Port = port }));

    private Finding DeniesRouters(InterfaceName port) => new(Cause.Policy,
        $"{Chassis.NameOf(Keeper)} has no router port, and {port} may not become one, by router-port-deny.",
        On(port, $"undo {Snooping} router-port-deny{InVlan}"));

    private List<InterfaceName> PortsWhere(Func<PortSnooping, bool> fits) =>
        [.. Chassis.Snooping[ask.Family].Ports.Where(each => fits(each.Value)).Select(each => each.Key).Order()];

    private long Counted(Counter counter) => ask.Meter.Total(Keeper, ask.Family.Snooping, counter);

    private string ViewOf(InterfaceName of) => of.IsVlan ? $"vlan {of.Index}" : $"vsi {Chassis.Bridge.Vsis.All[of].Name}";
}
