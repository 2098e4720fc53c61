using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Routes;

/// <summary>A copy of the kernel's main table, kept by notifications. Where one is ambiguous, the table is read again.</summary>
/// <param name="mark">The protocol number of this chassis' own routes.</param>
internal sealed class RouteMirror(byte mark)
{
    private readonly Dictionary<Prefix, KernelRoute[]> routes = [];
    private readonly Dictionary<Prefix, HostRoute> reported = [];
    private Dictionary<uint, KernelNexthop> nexthops = [];
    private HashSet<Prefix> touched = [];

    public IEnumerable<KernelRoute> Own => routes.Values.SelectMany(all => all).Where(route => route.Protocol == mark);

    public KernelRoute[] To(Prefix prefix) => routes.GetValueOrDefault(prefix, []);

    public void Reload(NetlinkSocket netlink)
    {
        touched.UnionWith(routes.Keys);
        routes.Clear();
        nexthops = KernelNexthop.All(netlink).ToDictionary(nexthop => nexthop.Id);
        foreach (var route in netlink.AllRoutes()) Store(route.Prefix, [.. To(route.Prefix), route]);
    }

    /// <summary>Follows a notification about a route or a nexthop object. False if it takes a <see cref="Reload"/>.</summary>
    public bool TryFollow(NetlinkMessage message)
    {
        if (message.Type is MessageType.NewNexthop or MessageType.DeleteNexthop)
        {
            // The routes that use an object change or go with it, unannounced.
            var nexthop = KernelNexthop.Read(message);
            return message.Type is MessageType.NewNexthop && nexthops.TryAdd(nexthop.Id, nexthop);
        }

        if (KernelRoutes.Read(message) is not { } route) return true;
        var rivals = Array.FindAll(To(route.Prefix), other => other.Metric == route.Metric);
        var isNew = message.Type is MessageType.NewRoute;

        // Several routes may share a prefix and a metric, and IPv6 adds and deletes the hops of one route singly.
        var isClear = rivals is [] || (rivals is [var old] && (isNew ? message.Flags.HasFlag(MessageFlags.Replace) : IsWhole(route, old)));
        if (isClear) Store(route.Prefix, [.. To(route.Prefix).Except(rivals), .. isNew ? [route] : Array.Empty<KernelRoute>()]);
        return isClear;
    }

    /// <summary>The prefixes whose routes may have changed since the last call.</summary>
    public HashSet<Prefix> TakeTouched() => touched.Count == 0 ? [] : Interlocked.Exchange(ref touched, []);

    /// <summary>The best route to a prefix, or its withdrawal, if that is news since the last call.</summary>
    public HostRoute? TakeChange(Prefix prefix)
    {
        var best = To(prefix).Where(route => route.Protocol != mark).Select(Describe).Where(route => route.Hops.Count > 0)
            .MinBy(route => route.Metric);
        if (best is null) return reported.Remove(prefix, out var gone) ? gone with { Hops = [] } : null;
        return reported.TryGetValue(prefix, out var old) && old.IsSameAs(best) ? null : reported[prefix] = best;
    }

    private static bool IsWhole(KernelRoute deleted, KernelRoute known) =>
        (deleted.Protocol, deleted.Nexthop) == (known.Protocol, known.Nexthop)
        && deleted.Hops.Select(hop => hop.Hop).ToHashSet().SetEquals(known.Hops.Select(hop => hop.Hop));

    // The numbers of linux/rtnetlink.h, and FRR's for RIPng and for its static routes.
    private static RouteOrigin OriginOf(byte protocol) => protocol switch
    {
        4 or 196 => RouteOrigin.Static,
        186 => RouteOrigin.Bgp,
        187 => RouteOrigin.Isis,
        188 => RouteOrigin.Ospf,
        189 or 190 => RouteOrigin.Rip,
        _ => RouteOrigin.Kernel,
    };

    private HostRoute Describe(KernelRoute route)
    {
        var hops = (route.Hops.Length > 0 ? route.Hops : HopsOf(route.Nexthop)).Where(hop => hop.IsAlive).Select(hop => hop.Hop);
        return new(route.Prefix, OriginOf(route.Protocol), route.Metric, hops.OrderBy(hop => (hop.Device, hop.Gateway)).ToArray());
    }

    private IEnumerable<KernelHop> HopsOf(uint id) => !nexthops.TryGetValue(id, out var nexthop) ? []
        : nexthop.Members.Length == 0 ? [nexthop.Hop]
        : nexthop.Members.SelectMany(member => HopsOf(member.Id), (member, hop) => hop.Weighing(member.WeightHigh << 8 | member.WeightLow));

    private void Store(Prefix prefix, KernelRoute[] all)
    {
        touched.Add(prefix);
        if (all.Length == 0) routes.Remove(prefix);
        else routes[prefix] = all;
    }
}
