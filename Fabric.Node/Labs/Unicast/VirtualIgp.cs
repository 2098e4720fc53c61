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
        views = machines.ToDictionary(machine => machine.Key, machine => View(machine.Key, machine.Value));
        if (views.SequenceEqual(before)) return;
        foreach (var (device, routes) in Igp.Routes(domains, views)) machines[device].SetRoutes(routes);
    }

    private RouterView View(string device, MemoryHost machine) => new(
        [
            .. from known in machine.Interfaces
               let port = machine.Ports.GetValueOrDefault(known.Key)
               where known.Value.Enabled && port is not { Carrier: false }
               select new RoutedInterface(known.Key.ToString(), port?.Device ?? 0, [.. known.Value.Addresses])
               {
                   IsLoopback = known.Key.Kind is InterfaceKind.LoopBack,
                   Cable = network.Plugs.GetValueOrDefault(new(device, known.Key))?.Cable.Number,
               },
        ],
        [.. machine.Installed.All.Select(route => (route.Prefix, route.Metric))]);
}
