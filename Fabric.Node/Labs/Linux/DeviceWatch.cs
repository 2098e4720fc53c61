using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Vpns;
using Fabric.Node.Labs.Unicast;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Linux;

/// <summary>Follows the devices' namespaces, for the cables to learn of a shutdown and the IGP of any change.</summary>
internal sealed class DeviceWatch(IReadOnlyList<IgpDomain> domains, Network network, Func<Action, bool> guard) : IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, DeviceKernel> kernels = [];
    private readonly Dictionary<string, RouterView> views = [];
    private readonly List<(DeviceKernel Kernel, ReaderThread Reader)> all = [];
    private bool disposed;

    /// <summary>A VPN instance's namespace is looked for on each change, since its first interface brings one about.</summary>
    public void Add(DevicePlan device, NetworkNamespace space, uint chassis)
    {
        var vpns = domains.SelectMany(domain => domain.Members).Where(member => member.Device == device.Name)
            .Select(member => member.Instance).OfType<string>().Distinct().ToList();
        Dictionary<string, string?> known = [];
        lock (gate) Follow(new(device, null, () => space.Inside(() => new NetlinkSocket()), network), () => vpns.ForEach(LookFor));

        void LookFor(string vpn)
        {
            using var found = VpnSpace.Find(chassis, vpn);
            if (found?.Identity is not { } identity || identity == known.GetValueOrDefault(vpn)) return;
            known[vpn] = identity;
            Follow(new(device, vpn, () => found.Inside(() => new NetlinkSocket()), network), () => { });
        }
    }

    public void Dispose()
    {
        lock (gate) disposed = true;
        foreach (var (kernel, reader) in all)
        {
            reader.Dispose();
            kernel.Dispose();
        }
    }

    private void Follow(DeviceKernel kernel, Action onChange)
    {
        kernels[kernel.Name] = kernel;
        all.Add((kernel, new("lab routes", kernel.Changes.Handle, () => guard(() => OnChange(kernel, onChange)))));
        Look(kernel);
    }

    private void OnChange(DeviceKernel changed, Action then)
    {
        using var _ = gate.EnterScope();
        changed.Changes.Drain(_ => { });
        if (disposed || kernels[changed.Name] != changed) return;
        Look(changed);
        then();
    }

    private void Look(DeviceKernel changed)
    {
        var (before, view) = (views.GetValueOrDefault(changed.Name), changed.Look());
        views[changed.Name] = view;
        if (domains.Count == 0) return;

        // A link that went down and came back between two looks has lost its routes, though nothing looks different.
        var routes = Igp.Routes(domains, views);
        foreach (var kernel in view == before ? [changed] : kernels.Values.ToList()) kernel.Install(routes[kernel.Name]);
    }
}
