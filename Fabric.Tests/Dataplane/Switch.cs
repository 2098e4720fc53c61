using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

/// <summary>Makes a rig a switch. A is an access port of VLAN 10, B a trunk of 10 and 20, and C an access port of 20.</summary>
internal static class Switch
{
    public static InterfaceName Vlan10 => InterfaceName.OfVlan(10);

    public static InterfaceName Vlan20 => InterfaceName.OfVlan(20);

    public static Rig Build(ForwarderKind kind, bool isRouted = false) => OnAttribute.Build(kind).AsSwitch(isRouted);

    public static MacAddress Station(int number) => new(0x0200_0001_0000UL + (ulong)number);

    /// <summary>A UDP frame between two MAC addresses.</summary>
    public static byte[] Unicast(MacAddress from, MacAddress to)
    {
        var frame = Frames.Data(Frames.Channel("10.0.1.100", "10.0.1.200"), from: from);
        to.Write(frame);
        return frame;
    }

    extension(Rig rig)
    {
        public Rig AsSwitch(bool isRouted = false)
        {
            foreach (var (port, pvid) in new[] { (A, 10), (B, 1), (C, 20) })
                rig.Table.SetPort(port, rig.Table.Ports[port] with { Domain = InterfaceName.None, Pvid = pvid });
            rig.Table.SetVlan(10, new([new(A, IsTagged: false), new(B, IsTagged: true)], isRouted));
            rig.Table.SetVlan(20, new([new(B, IsTagged: true), new(C, IsTagged: false)], isRouted));
            if (isRouted) rig.OwnInterfaces();
            return rig;
        }

        /// <summary>Does for the two Vlan-interfaces what a steward does.</summary>
        public void OwnInterfaces()
        {
            InterfaceName[] names = [Vlan10, Vlan20];
            rig.OnMachine(() => rig.Platform.OwnVlanInterfaces([.. names.Select(name => new VlanDevice(
                name, [.. rig.Table.Vlans[name.Vlan.Value].Members.Select(member => rig.Table.Ports[member.Port].Device)]))]));
            foreach (var name in names)
            {
                rig.OnMachine(() => rig.Platform.SetInterface(name, enabled: true, []));
                Recorder.Eventually(() => rig.Heard.Ports.GetValueOrDefault(name) is { HasCarrier: true });
                var device = rig.Heard.Ports[name];
                rig.Table.SetPort(name, new PortSettings(device.Device, device.Mac, device.Mtu, name, IsLocal: true));
            }
        }

        /// <summary>Sends a frame into a port. These are then the only frames that leave A, B and C.</summary>
        public void Passes(InterfaceName port, byte[] frame, byte[] a = null, byte[] b = null, byte[] c = null)
        {
            rig.Inject(port, frame);
            rig.Leave(a, b, c);
        }

        public void Leave(byte[] a = null, byte[] b = null, byte[] c = null)
        {
            // Those that are expected are waited for first, so that a stray copy has had its time.
            foreach (var (port, copy) in Names.Zip([a, b, c]).OrderBy(each => each.Item2 is null))
                rig.Expect(port, copy is null ? [] : [copy]);
        }
    }
}
