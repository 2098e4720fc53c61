using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Tunnels;

/// <summary>Asks the kernel itself for the way to a destination, so the answer is the one that packets get.</summary>
internal sealed class KernelUnderlay(NetlinkSocket netlink, uint chassis, List<Link> links, IEnumerable<Link> tunnelDevices) : IUnderlay
{
    private readonly Dictionary<int, Link> lit = links.Where(link => link.HasCarrier).ToDictionary(link => link.Index);
    private readonly HashSet<int> tunnels = [.. tunnelDevices.Select(link => link.Index)];
    private readonly Dictionary<int, Way?> ways = [];
    private HashSet<Address>? own;

    public bool Owns(Address address) => (own ??=
    [
        .. netlink.AllAddresses().Where(each => lit.ContainsKey(each.Device) && !tunnels.Contains(each.Device))
            .Select(each => each.Prefix.Address),
    ]).Contains(address);

    public Way? WayTo(Address destination)
    {
        var device = netlink.DeviceTowards(destination);
        return ways.TryGetValue(device, out var known) ? known : ways[device] = WayBy(device);
    }

    /// <summary>A device without the forwarder, such as a management port, could not take in the far end's packets.</summary>
    private Way? WayBy(int device)
    {
        if (tunnels.Contains(device)) return new(device, 0, IsTunnel: true);
        if (!lit.TryGetValue(device, out var link)) return null;
        using var holder = CardProgram.On(device);
        return holder?.Record.Card.Chassis == chassis ? new(device, link.Mtu) : null;
    }
}
