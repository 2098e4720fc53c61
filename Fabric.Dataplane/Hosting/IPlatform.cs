using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Hosting;

/// <summary>
/// The machine under one line card: its ports, its forwarder, and the public network's unicast stack.
/// Disposing lets go of them and changes nothing, so traffic flows on. Every member may be called from any thread.
/// </summary>
internal interface IPlatform : IHostStack, IDisposable
{
    IForwarder Forwarder { get; }

    IDomainTable Domains { get; }

    /// <summary>Null where all line cards share this machine.</summary>
    IFabricLink? FabricLink => null;

    /// <summary>Reports every port of this card, every virtual device and every route before it returns, and then each change.</summary>
    void Start(IPlatformListener listener);

    /// <summary>
    /// A VPN instance's stack, which the first card to ask for it creates, and which outlives them all. Its routes are reported
    /// as <see cref="Start"/> does, to the listener that is made for it.
    /// </summary>
    void OpenInstance(string vpn, Func<IHostStack, IStackListener> listener);

    /// <summary>Removes the stacks of all VPN instances but these, with their addresses and routes.</summary>
    void KeepInstances(IReadOnlySet<string> vpns);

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
    /// Addresses that Fabric did not set are left alone. From now on it belongs to the stack of that VPN instance, or to the public one.
    /// </summary>
    void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn = null);

    /// <summary>Runs many calls of <see cref="SetInterface"/>, so that what follows from them is worked out once.</summary>
    void Together(Action changes) => changes();

    /// <summary>Sends a whole Ethernet frame, by a port or by a virtual device that it owns. False if the port cannot take it.</summary>
    bool Send(InterfaceName port, ReadOnlySpan<byte> frame);

    /// <summary>
    /// Does in software what the forwarder does for these copies, to ports of any card, and counts its drops. The frame is untagged,
    /// and a bridged copy's tag may have priority bits. The array is neither changed nor kept. Returns how many routed copies left.
    /// A bridged copy to a tunnel gets the VNI of the VSI that has the number <paramref name="bridge"/>.
    /// </summary>
    int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge = 0);
}

/// <summary>A Vlan-interface, which has carrier while one of these devices of its VLAN's ports has.</summary>
internal sealed record VlanDevice(InterfaceName Name, IReadOnlyList<int> Members);
