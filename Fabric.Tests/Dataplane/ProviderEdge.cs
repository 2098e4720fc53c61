using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Tests.Dataplane.Linux;
using static Fabric.Tests.Dataplane.Frames;

namespace Fabric.Tests.Dataplane;

/// <summary>
/// Makes a rig a PE, with a customer on A and the provider's network on B and C. It plays another PE, by RFC 6037 and RFC 4797.
/// </summary>
internal sealed class ProviderEdge : IDisposable
{
    public const string Vpn = "red";

    public ProviderEdge(ForwarderKind kind, string family)
    {
        // A VPN instance's namespace is named after its chassis, and is seen from the whole machine.
        Rig = kind is ForwarderKind.Ebpf ? new LinuxRig(chassis: $"{Random.Shared.Next():x8}") : OnAttribute.Build(kind);
        (Core, Customer) = (new(Rig, Rig.B, "IPv4"), new(Rig, Rig.A, family));
        RouteBy(Core);
        Open();
        Core.Ask();
    }

    public static InterfaceName Tunnel => InterfaceName.OfMTunnel(3);

    public static Address Far => Address.Parse("10.9.0.1");

    public static Address DefaultGroup => Address.Parse("239.129.1.1");

    public Rig Rig { get; }

    public Peer Core { get; }

    public Peer Customer { get; }

    public IHostStack Stack { get; private set; }

    public IDomainTable Domains => Rig.Platform.Domains;

    /// <summary>The GRE packet around a frame's IP packet, under one label.</summary>
    public static byte[] Labeled(byte[] inner, int label, byte ttl = 255) =>
        [0, 0, 0x88, 0x47, .. Word(label >> 4), (byte)(label << 4 | 1), ttl, .. inner[14..]];

    /// <summary>What the other PE sends along an MDT.</summary>
    public static byte[] OnMdt(byte[] gre, Address? from = null) => Ip(new(from ?? Far, DefaultGroup), FarEnd.Gre, gre, ttl: 9);

    public void RouteBy(Peer peer) => Rig.Platform.SetRoute(Prefix.Host(Far), 60, [new(Rig.Heard.Ports[peer.Port].Device, peer.Address)]);

    /// <summary>Does what a card does when it starts.</summary>
    public void Open()
    {
        Rig.OnMachine(() => Rig.Platform.OpenInstance(Vpn, stack =>
        {
            Stack = stack;
            return new Recorder();
        }));
        Prefix[] own = Customer.Family is Family.IPv4 ? [new(Customer.Router, 24)] : [new(Customer.Router, 64), Prefix.Parse("fe80::1/64")];
        Rig.OnMachine(() => Rig.Platform.SetInterface(Rig.A, enabled: true, own, Vpn));
        Own(Rig.Platform, Rig.Heard);
    }

    /// <summary>Does for the domain what a steward does.</summary>
    public void Own(IPlatform card, Recorder heard)
    {
        Rig.OnMachine(() => card.Domains.Own([new(Tunnel, Core.Router, DefaultGroup, OuterMtu: 1500)], [Core.Router]));
        Rig.OnMachine(() => card.SetInterface(Tunnel, enabled: true, [], Vpn));
        Rig.OnMachine(() => card.SetInterface(Tunnel.ProviderSide, enabled: true, []));
        foreach (var name in new[] { Tunnel, Tunnel.ProviderSide })
        {
            Recorder.Eventually(() => heard.Ports.GetValueOrDefault(name) is { HasCarrier: true });
            var device = heard.Ports[name];
            card.Forwarder.SetPort(name, new PortSettings(device.Device, device.Mac, device.Mtu, name, IsLocal: true));
        }
    }

    /// <summary>Joins the default MDT, and sends along it and along these data MDTs.</summary>
    public void BuildTrees(IForwarder steward, params Address[] dataGroups)
    {
        steward.Apply([.. dataGroups.Append(DefaultGroup)
            .Select(group => new EntryChange(new(Tunnel.ProviderSide, new(Core.Router, group)), [Replica.Routed(Rig.B)]))]);
        Rig.Table.Apply([new(new(Rig.B, new(Address.Any(Family.IPv4), DefaultGroup)), [Replica.Routed(Tunnel.ProviderSide)])]);
    }

    /// <summary>The next GRE packet that leaves towards a neighbor must be this one. To a group it has been routed once.</summary>
    public void Expect(byte[] gre, Address to, Peer via = null)
    {
        via ??= Core;
        var frame = via.Next(each => each is [_, _, _, _, _, _, _, _, _, _, _, _, 8, 0, ..] && each[23] == FarEnd.Gre);
        var expected = Ip(new(Core.Router, to), FarEnd.Gre, gre, ttl: to.IsMulticast ? (byte)254 : (byte)255, Rig.MacOf(via.Port));
        if (!to.IsMulticast) HostMac.Write(expected);

        // Any identification will do.
        Assert.Equal(Convert.ToHexString(Peer.Resealed(expected.With(18, frame[18..20]))), Convert.ToHexString(frame));
    }

    public void Dispose() => Rig.Dispose();
}
