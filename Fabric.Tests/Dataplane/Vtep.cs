using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;

namespace Fabric.Tests.Dataplane;

/// <summary>
/// Gives a rig a VSI of tag 2 on A, the untagged frames of C, and two tunnels that leave by B. It plays their far ends by RFC 7348.
/// </summary>
internal sealed class Vtep
{
    public const int Vni = 0xABCDEF;

    private readonly Rig rig;

    public Vtep(Rig rig, string family, bool playsGateway = true)
    {
        (this.rig, Gateway) = (rig, new(rig, Rig.B, family));
        foreach (var tunnel in new[] { East, West })
            rig.Platform.SetRoute(Prefix.Host(AddressOf(tunnel)), 60, [new(rig.Heard.Ports[Rig.B].Device, Gateway.Address)]);
        foreach (var port in new[] { Rig.A, Rig.C }) rig.Table.SetPort(port, rig.Table.Ports[port] with { Domain = default, Pvid = 1 });
        Own();
        Set(new(
            [
                new(East, IsTagged: false), new(West, IsTagged: false), VlanMember.Circuit(Rig.A, Encapsulation.SVid, 2),
                VlanMember.Circuit(Rig.C, Encapsulation.Untagged),
            ],
            IsRouted: false)
        { Vni = Vni });
        if (playsGateway) Gateway.Ask();
    }

    public static InterfaceName Red => InterfaceName.OfVsi("red");

    public static InterfaceName East => InterfaceName.OfTunnel(1);

    public static InterfaceName West => InterfaceName.OfTunnel(2);

    public Peer Gateway { get; }

    public VlanRow Row { get; private set; }

    public Address AddressOf(InterfaceName tunnel) =>
        Address.Parse(Gateway.Family.Pick($"10.9.0.{tunnel.Index}", $"2001:db8:9::{tunnel.Index}"));

    public void Set(VlanRow row) => rig.Table.SetVlan(Red.BridgeNumber, Row = row);

    /// <summary>Does for the tunnels what a steward does.</summary>
    public void Own()
    {
        InterfaceName[] names = [East, West];
        rig.OnMachine(() => rig.Platform.OwnTunnels(
            [
            .. names.Select(name =>
                new TunnelDevice(name, Gateway.Family, Gateway.Router, AddressOf(name)) { Protocol = TunnelProtocol.Vxlan }),
        ]));
        foreach (var name in names)
        {
            rig.OnMachine(() => rig.Platform.SetInterface(name, enabled: true, []));
            Recorder.Eventually(() => rig.Heard.Ports.GetValueOrDefault(name) is { HasCarrier: true, Mtu: < 1500 });
            var device = rig.Heard.Ports[name];
            rig.Table.SetPort(name, new PortSettings(device.Device, device.Mac, device.Mtu, default, IsLocal: true, Pvid: 1));
        }
    }

    public byte[] Frame(InterfaceName from, byte[] inner, int vni = Vni) =>
        Ip(new(AddressOf(from), Gateway.Router), Udp, Wrap(inner, vni), ttl: 9).With(0, Gateway.Frame(Gateway.Router, Udp, [])[..6]);

    public void Send(InterfaceName from, byte[] inner, int vni = Vni) => rig.Inject(Rig.B, Frame(from, inner, vni));

    public void Expect(byte[] inner, params InterfaceName[] tunnels) => Expect(inner, Vni, tunnels);

    /// <summary>The next packets that leave towards the gateway must carry this frame, in these tunnels.</summary>
    public void Expect(byte[] inner, int vni, params InterfaceName[] tunnels)
    {
        foreach (var tunnel in tunnels)
        {
            var (frame, udp) = (Gateway.Next(Udp), Gateway.Payload);
            var expected = Ip(new(Gateway.Router, AddressOf(tunnel)), Udp, Wrap(inner, vni), ttl: 255, rig.MacOf(Rig.B));
            HostMac.Write(expected);

            // Any identification will do, and any dynamic source port.
            Assert.True(frame[udp] >= 0xC0);
            expected = expected.With(udp, frame[udp..(udp + 2)]);
            expected = Gateway.Family is Family.IPv4
                ? Peer.Resealed(expected.With(18, frame[18..20]))
                : expected.With(udp + 6, Word(Checksum([.. expected[18..20], 0, Udp, .. expected[22..]])));
            Assert.Equal(Convert.ToHexString(expected), Convert.ToHexString(frame));
        }
    }

    private static byte[] Wrap(byte[] inner, int vni) =>
        [0xC0, 0, .. Word(4789), .. Word(16 + inner.Length), 0, 0, 8, 0, 0, 0, (byte)(vni >> 16), .. Word(vni), 0, .. inner];
}
