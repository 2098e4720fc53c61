using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Vsis;

/// <summary>What is attached to each VSI, and what the settings need of each other.</summary>
internal static class VsiRules
{
    public const int MaxVsis = 1024, MaxInstances = 4096;

    extension(RouterSettings settings)
    {
        public bool IsVxlan(InterfaceName name) => settings.Interfaces.GetValueOrDefault(name)?.Tunnel is { IsVxlan: true };

        /// <summary>Whether frames pass between a service instance and its VSI.</summary>
        public bool IsConnected(ServiceInstance? instance) => instance is { IsShutdown: false, Encapsulation: not Encapsulation.None }
            && settings.Bridge.Vsis.IsUp(instance.Vsi) && settings.IsBridgePort(instance.Port);

        /// <summary>Whether a place is one of a VSI's tunnels or circuits. Its VLAN is the circuit's tag, or 0.</summary>
        public bool IsInVsi(InterfaceName vsi, Attachment at) => at.Port.IsTunnel
            ? settings.Bridge.Vsis.IsUp(vsi) && settings.Bridge.Vsis.All[vsi].Tunnels.Contains(at.Port) && settings.IsVxlan(at.Port)
            : settings.IsConnected(settings.Bridge.Vsis.InstanceAt(vsi, at.Port, at.Vlan));
    }

    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        var vsis = settings.Bridge.Vsis;
        if (vsis.Instances.Count > MaxInstances) yield return $"A chassis has at most {MaxInstances} service instances.";
        foreach (var same in vsis.All.Values.Where(vsi => vsi.Vni is not null).GroupBy(vsi => vsi.Vni, vsi => vsi.Name))
        {
            if (same.Order(StringComparer.Ordinal).ToList() is [var one, var other, ..])
                yield return $"VXLAN {same.Key} cannot belong to both VSI {one} and VSI {other}.";
        }

        foreach (var tunnel in vsis.All.Values.SelectMany(vsi => vsi.Tunnels).Distinct())
        {
            if (settings.Interfaces.ContainsKey(tunnel) && !settings.IsVxlan(tunnel))
                yield return $"{tunnel} is not in mode vxlan, so it cannot be assigned to a VXLAN.";
        }

        var instances = vsis.Instances.Values.OrderBy(each => (each.Port, each.Id)).ToList();
        foreach (var port in instances.Select(each => each.Port).Distinct().Where(port => settings.Interfaces[port].IsRouted))
            yield return $"{port} is not in bridge mode, so it has no service instances.";

        var matching = instances.FindAll(each => each.Encapsulation is not Encapsulation.None);
        foreach (var (one, other) in Twins(matching, each => (each.Port, each.Encapsulation, each.SVid)))
            yield return $"Service instances {one.Id} and {other.Id} of {one.Port} have the same encapsulation.";

        // A frame from the VSI would leave the port twice, and the same both times.
        foreach (var (one, other) in Twins(matching.Where(each => each is { SVid: 0, Vsi.IsNone: false }), each => (each.Port, each.Vsi)))
            yield return $"Service instances {one.Id} and {other.Id} of {one.Port} are in one VSI, so one of them needs an s-vid.";
    }

    private static IEnumerable<(ServiceInstance, ServiceInstance)> Twins<T>(
        IEnumerable<ServiceInstance> all, Func<ServiceInstance, T> key) =>
        all.GroupBy(key).SelectMany(same => same.Skip(1).Select(other => (same.First(), other)));
}
