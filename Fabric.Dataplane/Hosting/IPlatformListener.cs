namespace Fabric.Dataplane.Hosting;

/// <summary>What a platform tells its line card. Calls come on the platform's threads and must not block.</summary>
internal interface IPlatformListener : IStackListener
{
    void OnPort(PortStatus port);

    /// <summary>
    /// A frame for the control plane, which now owns the array. One from a VLAN comes untagged, under the name of its Vlan-interface:
    /// a protocol's to the card that owns that, and data to the card where it came in.
    /// </summary>
    void OnPunt(InterfaceName port, PuntReason reason, byte[] frame);

    /// <summary>
    /// An untagged frame that came into a snooped bridge by a port, an aggregate or a tunnel of any card. The callee owns the array.
    /// In a VSI, <paramref name="vlan"/> is the tag of its circuit or 0.
    /// </summary>
    void OnSnooped(InterfaceName bridge, InterfaceName port, int vlan, byte[] frame);
}

/// <summary>A port's device. <paramref name="Device"/> is 0 while the device does not exist.</summary>
internal sealed record PortStatus(InterfaceName Name, int Device, MacAddress Mac, int Mtu, bool HasCarrier)
{
    /// <summary>With a fabric link, the number that routes and other hosts know the device by; otherwise 0.</summary>
    public int FarDevice { get; init; }

    public static PortStatus Missing(InterfaceName name) => new(name, 0, default, 0, false);
}

/// <summary>A route of the host. One without hops has been withdrawn; a blackhole has one hop, on device 0.</summary>
internal sealed record HostRoute(Prefix Prefix, RouteOrigin Origin, uint Metric, IReadOnlyList<DeviceHop> Hops)
{
    public bool IsSameAs(HostRoute other) =>
        (Prefix, Origin, Metric) == (other.Prefix, other.Origin, other.Metric) && Hops.SequenceEqual(other.Hops);
}

/// <summary>A next hop with its weight. The gateway is <see cref="Address.Any"/> where the destination is on the link.</summary>
internal readonly record struct DeviceHop(int Device, Address Gateway, int Weight = 1);

internal enum PuntReason : byte
{
    /// <summary>IGMP, MLD or PIM.</summary>
    Protocol = 1,

    /// <summary>Multicast data that matched no entry.</summary>
    Miss = 2,

    /// <summary>Multicast data whose entry has a punt item.</summary>
    Entry = 3,
}
