using Fabric.Dataplane.Linux.Native;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Unicast;

namespace Fabric.Node.Labs.Linux;

/// <summary>Follows the devices' namespaces, for the cables to learn of a shutdown and the IGP of any change.</summary>
internal sealed class DeviceWatch(IReadOnlyList<IgpDomain> domains, IReadOnlyList<DeviceKernel> devices)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, RouterView> views = devices.ToDictionary(device => device.Name, device => device.Look());

    public void Start(Teardown teardown, Func<Action, bool> guard)
    {
        foreach (var device in devices)
            teardown.Own(new ReaderThread("lab routes", device.Changes.Handle, () => guard(() => OnChange(device))));
    }

    private void OnChange(DeviceKernel changed)
    {
        using var _ = gate.EnterScope();
        changed.Changes.Drain(_ => { });
        var (before, view) = (views[changed.Name], changed.Look());
        views[changed.Name] = view;
        if (domains.Count == 0) return;

        // A link that went down and came back between two looks has lost its routes, though nothing looks different.
        var routes = Igp.Routes(domains, views);
        foreach (var device in view == before ? [changed] : devices) device.Install(routes[device.Name]);
    }
}
