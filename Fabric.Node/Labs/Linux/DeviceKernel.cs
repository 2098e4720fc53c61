using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;
using Fabric.Node.Labs.Unicast;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Linux;

/// <summary>The namespace of a device, or of one of its VPN instances, as a routing daemon sees it over netlink.</summary>
internal sealed class DeviceKernel : IDisposable
{
    private const int LinkGroup = 1, IPv4Addresses = 5, IPv4Routes = 7, IPv6Addresses = 9, IPv6Routes = 11;

    /// <summary>The protocol numbers that FRR gives its routes (RTPROT_ISIS and the next two).</summary>
    private const byte Isis = 187, Ospf = 188, Rip = 189;

    private readonly DevicePlan plan;
    private readonly string? vpn;
    private readonly Network network;
    private readonly NetlinkSocket netlink;

    public DeviceKernel(DevicePlan plan, string? vpn, Func<NetlinkSocket> open, Network network)
    {
        (this.plan, this.vpn, this.network, netlink, Changes) = (plan, vpn, network, open(), open());
        Changes.Subscribe(LinkGroup, IPv4Addresses, IPv4Routes, IPv6Addresses, IPv6Routes);
    }

    public string Name => IgpMember.RouterOf(plan.Name, vpn);

    public NetlinkSocket Changes { get; }

    /// <summary>Reads the namespace, and tells the cables which ports are shut down.</summary>
    public RouterView Look()
    {
        var (links, addresses) = (netlink.AllLinks(), netlink.AllAddresses());
        var ports = plan.Ports.ToDictionary(PatchPanel.DeviceOf, end => network.Plugs[end]);
        foreach (var link in links.Where(link => vpn is null && ports.ContainsKey(link.Name)))
            network.SetEnabled(ports[link.Name].End, link.IsUp);

        var others =
            from link in links
            where link.Index != Link.Loopback && link.HasCarrier
            let plug = ports.GetValueOrDefault(link.Name)
            let own = addresses.Where(address => address.Device == link.Index && address.Protocol != KernelAddress.Generated)
            let generated = addresses.Where(address => address.Device == link.Index && address.Protocol == KernelAddress.Generated)
            let hasIPv6 = own.Any(address => address.Prefix.Family is Family.IPv6)
            let name = plug?.End.Port ?? VethPairs.InterfaceOf(link.Name)
            select new RoutedInterface(name?.ToString() ?? link.Name, link.Index, Prefixes(hasIPv6 ? own.Concat(generated) : own))
            {
                Cable = plug?.Cable.Number,
            };

        // Every loopback's addresses are on lo, with its number plus one for their metric.
        var loopbacks =
            from address in addresses
            where address is { Device: Link.Loopback, Metric: > 0 }
            group address by address.Metric - 1 into same
            select new RoutedInterface($"{InterfaceKind.LoopBack}{same.Key}", Link.Loopback, Prefixes(same)) { IsLoopback = true };
        var installed = netlink.AllRoutes().Where(route => !IsIgp(route)).Select(route => (route.Prefix, route.Metric));
        return new([.. others, .. loopbacks], [.. installed]);
    }

    /// <summary>Makes these the IGP's routes. A route gains its new form before it loses its old, so there is always one.</summary>
    public void Install(List<HostRoute> routes)
    {
        var present = netlink.AllRoutes().FindAll(IsIgp);
        foreach (var route in routes.Where(route => !present.Exists(known => IsSame(known, route))))
        {
            // A link or an address that has just gone makes this fail, and also brings another look.
            netlink.AddRoute(route.Prefix, ProtocolOf(route.Origin), route.Metric, route.Hops, replace: true);
        }

        present.FindAll(known => !routes.Exists(route => (route.Prefix, route.Metric) == (known.Prefix, known.Metric)))
            .ForEach(netlink.Delete);
    }

    public void Dispose()
    {
        Changes.Dispose();
        netlink.Dispose();
    }

    private static ValueList<Prefix> Prefixes(IEnumerable<KernelAddress> addresses) => [.. addresses.Select(address => address.Prefix)];

    private static bool IsIgp(KernelRoute route) => route.Protocol is Isis or Ospf or Rip;

    private static bool IsSame(KernelRoute known, HostRoute route) =>
        (known.Prefix, known.Metric, known.Protocol) == (route.Prefix, route.Metric, ProtocolOf(route.Origin))
        && known.Hops.Select(hop => hop.Hop).ToHashSet().SetEquals(route.Hops);

    private static byte ProtocolOf(RouteOrigin origin) => origin switch
    {
        RouteOrigin.Isis => Isis,
        RouteOrigin.Rip => Rip,
        _ => Ospf,
    };
}
