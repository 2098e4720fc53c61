using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;

namespace Fabric.Tests.Dataplane;

/// <summary>Gives a rig a tunnel to a router behind a neighbor on B, and plays that router. Its packets follow RFC 2784.</summary>
internal sealed class FarEnd
{
    public const byte Gre = 47;

    private readonly Rig rig;

    public FarEnd(Rig rig, string family)
    {
        (this.rig, Gateway) = (rig, new(rig, Rig.B, family));
        Address = Address.Parse(Family.Pick("10.9.0.1", "2001:db8:9::1"));
        Device = new(Tunnel, Family, Gateway.Router, Address);
        RouteBy(Gateway);
        Own(Device);
    }

    public static InterfaceName Tunnel => InterfaceName.Parse("Tunnel7");

    public Peer Gateway { get; }

    public Family Family => Gateway.Family;

    public Address Address { get; }

    public TunnelDevice Device { get; }

    public TunnelStatus Status => Assert.Single(rig.Platform.Tunnels());

    /// <summary>The GRE packet around a frame's IP packet.</summary>
    public static byte[] Wrap(byte[] inner) => [0, 0, .. inner[12..]];

    public void RouteBy(Peer peer) =>
        rig.Platform.SetRoute(Prefix.Host(Address), 60, [new(rig.Heard.Ports[peer.Port].Device, peer.Address)]);

    /// <summary>Does for the tunnel what a steward does.</summary>
    public void Own(TunnelDevice tunnel)
    {
        rig.OnMachine(() => rig.Platform.OwnTunnels([tunnel]));
        rig.OnMachine(() => rig.Platform.SetInterface(Tunnel, enabled: true, []));
        Becomes(TunnelState.Up);
        var device = rig.Heard.Ports[Tunnel];
        rig.Table.SetPort(Tunnel, new PortSettings(device.Device, device.Mac, device.Mtu, Tunnel, IsLocal: true));
    }

    public void Becomes(TunnelState state) => Recorder.Eventually(
        () => Status.State == state && rig.Heard.Ports.GetValueOrDefault(Tunnel)?.HasCarrier == (state is TunnelState.Up), $"{state}");

    public byte[] Frame(byte[] payload, byte protocol = Gre, Address? from = null) =>
        Ip(new(from ?? Address, Gateway.Router), protocol, payload, ttl: 9).With(0, Gateway.Frame(Gateway.Router, Gre, [])[..6]);

    public void Send(byte[] inner) => rig.Inject(Rig.B, Frame(Wrap(inner)));

    /// <summary>The next GRE packet that leaves towards a neighbor must carry this frame's IP packet.</summary>
    public void Expect(byte[] inner, Peer via = null)
    {
        via ??= Gateway;
        var frame = via.Next(Gre);
        var expected = Ip(new(Gateway.Router, Address), Gre, Wrap(inner), ttl: 255, rig.MacOf(via.Port));
        HostMac.Write(expected);

        // Any identification will do.
        if (Family is Family.IPv4) expected = Peer.Resealed(expected.With(18, frame[18..20]));
        Assert.Equal(Convert.ToHexString(expected), Convert.ToHexString(frame));
    }
}
