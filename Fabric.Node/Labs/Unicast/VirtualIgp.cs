using Fabric.Dataplane.Memory;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Unicast;

/// <summary>Keeps the IGP's routes in simulated machines.</summary>
internal sealed class VirtualIgp(IReadOnlyList<IgpDomain> domains, IReadOnlyDictionary<string, MemoryHost> machines, Network network)
{
    private static readonly TimeSpan StaticRouteScan = TimeSpan.FromMilliseconds(100);

    private Dictionary<string, RouterView> views = [];
    private bool isDue;

    public static void Start(IReadOnlyList<IgpDomain> domains, IReadOnlyDictionary<string, MemoryHost> machines, Network network)
    {
        if (domains.Count == 0) return;
        var igp = new VirtualIgp(domains, machines, network);
        foreach (var machine in machines.Values) machine.InterfacesChanged += igp.OnChange;

        // A machine announces changes of its interfaces, and not of its routes.
        if (domains.SelectMany(domain => domain.Members).Any(member => member.Redistributes.Any(each => each is not RouteOrigin.Direct)))
            network.Clock.CreateTimer(_ => igp.OnChange(), null, StaticRouteScan, StaticRouteScan);
    }

    private void OnChange()
    {
        if (!isDue) network.Clock.Post(Converge);
        isDue = true;
    }

    private void Converge()
    {
        isDue = false;
        var before = views;
        var routers = (
            from member in domains.SelectMany(domain => domain.Members).DistinctBy(member => member.Router)
            let machine = machines[member.Device]
            let instance = member.Instance is { } vpn ? machine.Vpns.GetValueOrDefault(vpn) : machine.Public
            where instance is not null
            select (member.Router, Instance: instance, View: View(member.Device, member.Instance, machine, instance))).ToList();
        views = routers.ToDictionary(each => each.Router, each => each.View);
        if (views.SequenceEqual(before)) return;
        var routes = Igp.Routes(domains, views);
        foreach (var (router, instance, _) in routers) instance.SetRoutes(routes[router]);
    }

    private RouterView View(string device, string? vpn, MemoryHost machine, MemoryInstance instance) => new(
        [
            .. from known in machine.Interfaces
               let port = machine.Ports.GetValueOrDefault(known.Key)
               where known.Value.Enabled && known.Value.Vpn == vpn && port is not { Carrier: false }
               select new RoutedInterface(known.Key.ToString(), port?.Device ?? 0, [.. known.Value.Addresses])
               {
                   IsLoopback = known.Key.Kind is InterfaceKind.LoopBack,
                   Cable = network.Plugs.GetValueOrDefault(new(device, known.Key))?.Cable.Number,
               },
        ],
        [.. instance.Installed.All.Select(route => (route.Prefix, route.Metric))]);
}
