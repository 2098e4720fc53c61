using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Hosting;

/// <summary>
/// The machine under one line card: its ports, its unicast stack and its forwarder.
/// Disposing lets go of them and changes nothing, so traffic flows on. Every member may be called from any thread.
/// </summary>
internal interface IPlatform : IDisposable
{
    IForwarder Forwarder { get; }

    ITcp Tcp { get; }

    /// <summary>Reports every port of this card, every virtual device and every route before it returns, and then each change.</summary>
    void Start(IPlatformListener listener);

    /// <summary>
    /// Makes this card the owner of the chassis' Vlan-interfaces, which are from now on exactly these. Their devices outlive it.
    /// Null leaves them as they are, to another card.
    /// </summary>
    void OwnVlanInterfaces(IReadOnlyList<VlanDevice>? all);

    /// <summary>The same for its tunnels. For as long as it lives, the owner makes each follow its source and its route.</summary>
    void OwnTunnels(IReadOnlyList<TunnelDevice>? all);

    /// <summary>The tunnels that this card owns.</summary>
    IReadOnlyList<TunnelStatus> Tunnels();

    /// <summary>
    /// Brings a port of this card, a virtual device that it owns or a loopback up or down, with exactly these addresses.
    /// Addresses that Fabric did not set are left alone.
    /// </summary>
    void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses);

    /// <summary>Runs many calls of <see cref="SetInterface"/>, so that what follows from them is worked out once.</summary>
    void Together(Action changes) => changes();

    /// <summary>Installs a unicast route in place of Fabric's earlier one to that prefix, and keeps it there across link flaps.</summary>
    void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops);

    void RemoveRoute(Prefix prefix);

    /// <summary>The prefixes of the routes that Fabric has installed, in this process or an earlier one.</summary>
    IReadOnlyList<Prefix> InstalledRoutes();

    /// <summary>Sends a whole Ethernet frame, by a port or by a virtual device that it owns. False if the port cannot take it.</summary>
    bool Send(InterfaceName port, ReadOnlySpan<byte> frame);

    /// <summary>
    /// Has the host's stack route, resolve and fragment an IGMP, PIM or UDP packet from one of its addresses. One to the host itself
    /// is delivered back. It never blocks, and is false if the packet is refused at once, as it is when no route leads there.
    /// </summary>
    bool SendUnicast(HostPacket packet);

    /// <summary>From now on the card hears UDP to this port of the host; with null, to none.</summary>
    void SetMtracePort(Family family, int? port);

    /// <summary>
    /// Does in software what the forwarder does for these copies, to ports of any card, and counts its drops. The frame is untagged,
    /// and a bridged copy's tag may have priority bits. The array is neither changed nor kept. Returns how many routed copies left.
    /// A bridged copy to a tunnel gets the VNI of the VSI that has the number <paramref name="bridge"/>.
    /// </summary>
    int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge = 0);
}

/// <summary>A Vlan-interface, which has carrier while one of these devices of its VLAN's ports has.</summary>
internal sealed record VlanDevice(InterfaceName Name, IReadOnlyList<int> Members);
