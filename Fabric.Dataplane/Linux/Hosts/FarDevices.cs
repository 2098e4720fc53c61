using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Hosts;

/// <summary>
/// Device numbers that mean the same on every host of a chassis, as in errands.h. They follow from an interface's name,
/// and a stand-in has its port's as its index.
/// </summary>
internal static class FarDevices
{
    public const int Trunk = Far | 3 << 16, TrunkPeer = Trunk + 1;

    private const int Far = 1 << 30, Peer = 1 << 16, Gateway = 2 << 16;

    /// <summary>0 for an interface that only its own host knows.</summary>
    public static int NumberOf(InterfaceName name) =>
        name.Slot is { } slot ? Far | slot << 8 | BitOf(name) : name.Vlan is { } vlan ? Far | Gateway | vlan : 0;

    public static int BitOf(InterfaceName port) => (int)(port.Bits % IFabricLink.Width);

    public static int PeerOf(InterfaceName port) => NumberOf(port) | Peer;
}
