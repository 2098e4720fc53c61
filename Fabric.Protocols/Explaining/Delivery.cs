using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Explaining;

/// <summary>What the forwarders have counted: whether packets come, and whether their copies leave.</summary>
internal static class Delivery
{
    private const int EthernetMtu = 1500;

    public static Finding Check(Inquiry ask, Way way)
    {
        if (way.Incoming?.Slot is { } slot && !ask.Meter.HasAnswered(slot))
        {
            return new(Cause.CardDown, $"The line card in slot {slot} does not answer. Streams that it had go on, and no other can begin. "
                + "See 'display device'.");
        }

        var traffic = ask.Meter.At(way.Incoming, ask.Channel);
        if (Limited(ask, way, traffic) is { } limited) return limited;
        if (traffic is not { Packets: > 0 }) return Nothing(ask, way);

        var come = $"{Rate(ask, traffic)} come in by {way.Incoming}";
        if (!traffic.Outgoing.Contains(ask.Outgoing))
        {
            return new(Cause.NotProgrammed,
                $"{come}, but the forwarder's entry lacks {ask.Outgoing}. If that lasts, see the line card's log.");
        }

        return TooBig(ask, traffic, come) ?? TooFewHops(ask, traffic, come)
            ?? new(Cause.None, $"{come}, and are copied to {ask.Outgoing}.");
    }

    public static string Rate(Inquiry ask, Traffic traffic) =>
        $"{ask.Meter.RateOf(traffic)} packets/s{(traffic.Channel.Source.IsAny ? " of all the group's sources" : "")}";

    public static Finding Expired(Inquiry ask, string come) => new(Cause.Ttl,
        $"{come} with a {ask.Family.Pick("TTL", "hop limit")} of 1, and can go no further. The source must send with a larger one.");

    /// <summary>
    /// The forwarder counts such drops for all streams together, so this one's packets must also be too large on average.
    /// </summary>
    public static Finding? TooBig(Inquiry ask, Traffic traffic, string come)
    {
        var (size, mtu) = (traffic.Bytes / traffic.Packets, ask.PortOf(ask.Outgoing)?.Mtu);
        if (!(size > mtu && ask.Meter.Rise(Counter.TooBig) > 0)) return null;

        var tunnel = ask.Chassis.Interfaces.GetValueOrDefault(ask.Outgoing)?.Tunnel;
        var wouldFit = tunnel is { Mtu: not null, IsVxlan: false } && size + tunnel.Family.Pick(24, 44) <= EthernetMtu;
        return new(Cause.Mtu, $"{come}, but are {size} bytes long, and the MTU of {ask.Outgoing} is {mtu}. Multicast is not fragmented, "
            + "so the source must send smaller packets, or the MTU be raised.", wouldFit ? Remedies.On(ask.Outgoing, $"mtu {size}") : []);
    }

    /// <summary>That no packet came, and how many had before.</summary>
    public static string Silence(Inquiry ask, InterfaceName? incoming, string where) =>
        ask.Meter.At(incoming, ask.Channel) is { Earlier: > 0 and var earlier }
            ? $"No packet came {where} while it was watched for {ask.Meter.Watched.TotalSeconds:0} s, and {earlier} did before that."
            : $"No packet has come {where}.";

    public static Finding SilentSource(Inquiry ask, InterfaceName? incoming) => new(Cause.SilentSource,
        $"{Silence(ask, incoming, $"from {ask.Source} by {incoming}")} "
        + "The source is silent, or a switch on the way holds its packets back.");

    /// <summary>Null unless the forwarder lacks what the routing entry has, and a configured limit accounts for that.</summary>
    private static Finding? Limited(Inquiry ask, Way way, Traffic? traffic)
    {
        var (routing, view) = (ask.Settings.Routing[ask.Family], $"{ask.Say.Multicast} routing{ask.Say.Instance}");
        var order = ask.Own.Giving<ForwardingOrder>().Concat(ask.Shared.Giving<ForwardingOrder>())
            .FirstOrDefault(each => each.Incoming == way.Incoming);
        if (order is null || traffic?.Outgoing.Contains(ask.Outgoing) is true) return null;
        var (name, limit) = order.Outgoing.Contains(ask.Outgoing) ? ("route-limit", routing.RouteLimit)
            : ("downstream-limit", order.Outgoing.Count >= routing.DownstreamLimit ? routing.DownstreamLimit : null);
        return limit is null ? null : new(Cause.Limit, $"The forwarder does not copy it to {ask.Outgoing}, for the {name} of {limit}.",
            Remedies.In(view, $"undo forwarding-table {name}"));
    }

    /// <summary>If only some copies are missing, they are those of the interface that asks for most hops.</summary>
    private static Finding? TooFewHops(Inquiry ask, Traffic traffic, string come)
    {
        var least = MinimumOn(ask.Outgoing);
        var isLost = traffic.Copies == 0
            || (least > 0 && least == traffic.Outgoing.Max(MinimumOn) && traffic.Copies <= traffic.Packets * (traffic.Outgoing.Count - 1));
        if (!isLost || ask.Meter.Rise(Counter.TtlExpired) == 0) return null;

        var command = $"{ask.Say.Multicast} {ask.Family.Pick("minimum-ttl", "minimum-hoplimit")}";
        return least == 0 ? Expired(ask, come)
            : new(Cause.Ttl, $"{come}, but have too few hops left for '{command} {least}' on {ask.Outgoing}.",
                Remedies.On(ask.Outgoing, $"undo {command}"));

        int MinimumOn(InterfaceName name) => ask.Settings.Interfaces.GetValueOrDefault(name)?.MinimumTtl[ask.Family] ?? 0;
    }

    private static Finding Nothing(Inquiry ask, Way way)
    {
        var isSourceOnLink = way.Incoming is { } name && ask.Topology.Links.GetValueOrDefault(name)?.IsOnLink(ask.Source) is true;
        if (isSourceOnLink || way is { Kind: WayKind.ToSource, IsDirect: true }) return SilentSource(ask, way.Incoming);
        if (way.Kind is WayKind.Root)
        {
            return ask.Mapping.Mode is TreeMode.Sparse
                ? new(Cause.NoRegister, $"{Silence(ask, way.Incoming, "in a Register")} Ask the source's DR.")
                : new(Cause.SilentSource, ask.Source.IsAny
                    ? "No source is known. Name one to have the way from it checked."
                    : $"No packet of {ask.Source} is known to come, and there is no route that would tell from where.");
        }

        return new(Cause.Upstream,
            $"{Silence(ask, way.Incoming, $"by {way.Incoming}")} Ask {(object?)way.Neighbor ?? "the routers on that link"} next.");
    }
}
