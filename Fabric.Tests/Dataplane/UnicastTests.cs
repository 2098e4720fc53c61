using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

/// <summary>The Linux kernel passes these, so they hold the simulated stack to it.</summary>
public sealed class UnicastTests
{
    private static readonly byte[] Register = [0x21, 0, 1, 2, 3, 4, 5, 6], RegisterStop = [0x22, 0, 1, 2];
    private static readonly byte[] Bfd = [0xC0, 0, .. Word(3784), 0, 12, 1, 2, 3, 4, 5, 6];
    private static readonly byte[] LongRegister = [0x21, .. Enumerable.Range(0, 1507).Select(i => (byte)i)];

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Pim_and_bfd_to_the_host_are_heard_as_they_came_and_nothing_else_is(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (a, b) = (new Peer(rig, A, family), new Peer(rig, B, family));
        var expedited = a.Frame(a.Router, Pim, RegisterStop, ttl: 7);
        expedited = a.Family is Family.IPv4 ? Peer.Resealed(expedited.With(15, 0xB8)) : expedited.With(14, 0x6B, 0x80);

        a.Send(a.Router.Plus(5), Pim, RegisterStop);
        rig.Inject(A, Ip(new(a.Address, Address.Parse(a.Family.Pick("224.0.0.1", "ff02::1"))), Pim, RegisterStop));
        rig.Inject(A, expedited);
        Expect(rig, new(a.Address, a.Router, Pim, RegisterStop) { HopLimit = 7, Dscp = 46, Interface = A });

        rig.Inject(A, a.Frame(b.Router, Pim, Register).With(0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF));
        Expect(rig, new(a.Address, b.Router, Pim, Register) { HopLimit = 64, Interface = A });

        b.Send(b.Router, Udp, Bfd.With(2, Word(3785)));
        b.Send(b.Router, Udp, Bfd, ttl: 255);
        Expect(rig, new(b.Address, b.Router, Udp, Bfd) { HopLimit = 255, Interface = B });
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Mtrace_is_heard_on_its_present_port_and_in_its_two_IGMP_types(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        foreach (var (port, other) in new[] { (10240, 33435), (33435, 10240) })
        {
            rig.Platform.SetMtracePort(a.Family, port);
            a.Send(a.Router, Udp, Bfd.With(2, Word(other)));
            a.Send(a.Router, Udp, Bfd.With(2, Word(port)));
            Expect(rig, new(a.Address, a.Router, Udp, Bfd.With(2, Word(port))) { Interface = A });
        }

        foreach (var type in a.Family.Pick<byte[]>([0x1E, 0x1F], []))
        {
            a.Send(a.Router, Igmp, [0x16, 0, 1, 2]);
            a.Send(a.Router, Igmp, [type, 0, 1, 2]);
            Expect(rig, new(a.Address, a.Router, Igmp, [type, 0, 1, 2]) { Interface = A });
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_first_packets_to_a_neighbor_wait_for_its_address(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);

        foreach (var payload in new[] { Register, RegisterStop })
            Assert.True(rig.Platform.SendUnicast(new(a.Router, a.Address, Pim, payload) { HopLimit = 9, Dscp = 48 }));
        a.Answer();

        var frame = a.Next(Pim);
        Assert.Equal((HostMac, rig.MacOf(A)), (MacAddress.Read(frame), MacAddress.Read(frame.AsSpan(6))));
        Assert.Equal((9, a.Family.Pick(0x45C0, 0x6C00)), (frame[a.Family.Pick(22, 21)], frame[14] << 8 | frame[15] & 0xF0));
        Assert.Equal([.. Peer.Bytes(a.Router), .. Peer.Bytes(a.Address), .. Register], frame[a.Family.Pick(26, 22)..]);
        Assert.Equal(RegisterStop, a.Next(Pim)[a.Payload..]);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_register_of_a_full_packet_leaves_in_fragments(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        var (protocol, flags, start) = a.Family.Pick((Pim, 20, 34), ((byte)44, 56, 62));

        Assert.True(rig.Platform.SendUnicast(new(a.Router, a.Address, Pim, LongRegister)));
        a.Answer();

        var (first, last) = (a.Next(protocol), a.Next(protocol));
        Assert.Equal(LongRegister, first[start..].Concat(last[start..]));
        Assert.Equal(Word(a.Family.Pick(0x2000, 1)), first[flags..][..2]);
        Assert.Equal(Word(a.Family.Pick(1480 / 8, 1448)), last[flags..][..2]);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Fragments_are_heard_as_one_packet_in_whatever_order_they_come(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);

        a.SendFragment(Pim, LongRegister[1000..], 1000, hasMore: false);
        a.SendFragment(Pim, LongRegister[..504], 0, hasMore: true);
        a.SendFragment(Pim, LongRegister[504..1000], 504, hasMore: true);

        Expect(rig, new(a.Address, a.Router, Pim, LongRegister) { HopLimit = 64, Interface = A });
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_packet_to_the_host_itself_comes_back_by_the_port_that_has_the_address(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        var loopback = Address.Parse(a.Family.Pick("10.9.9.9", "2001:db8:9::9"));
        rig.SetAddresses(InterfaceName.Parse("LoopBack0"), [Prefix.Host(loopback)]);

        foreach (var (from, to, port) in new[] { (a.Router, loopback, InterfaceName.None), (loopback, a.Router, A) })
        {
            Assert.True(rig.Platform.SendUnicast(new(from, to, Pim, LongRegister)));
            Expect(rig, new(from, to, Pim, LongRegister) { Interface = port });
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_link_local_packet_leaves_by_the_link_that_it_names(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var (a, b) = (new Peer(rig, A, "IPv6"), new Peer(rig, B, "IPv6"));
        a.Address = b.Address = Address.Parse("fe80::2");
        var packet = new HostPacket(Address.Parse("fe80::1"), b.Address, Udp, Bfd);

        Assert.False(rig.Platform.SendUnicast(packet));
        foreach (var peer in new[] { b, a })
        {
            Assert.True(rig.Platform.SendUnicast(packet with { Interface = peer.Port }));
            peer.Answer();
            Assert.Equal(Bfd, peer.Next(Udp)[peer.Payload..]);
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_packet_without_a_route_a_link_or_a_source_of_the_host_is_refused(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        var packet = new HostPacket(a.Router, a.Address, Pim, Register);
        HostPacket[] refused =
        [
            packet with { Destination = a.Address.Plus(1u << 20).Masked(8).Plus(1) },
            packet with { Destination = Sample(family).Group },
            packet with { Source = a.Router.Plus(7) },
            packet with { Source = Address.Any(a.Family) },
            packet with { Interface = InterfaceName.Parse("GE7/0/1") },
            packet with { Payload = new byte[70_000] },
        ];

        Assert.All(refused, each => Assert.False(rig.Platform.SendUnicast(each)));
        Assert.True(rig.Platform.SendUnicast(packet));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_host_routes_by_the_longest_match_while_its_card_is_dead(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (a, b, c) = (new Peer(rig, A, family), new Peer(rig, B, family), new Peer(rig, C, family));
        var (near, far) = a.Family.Pick(("10.8.1.0/24", "10.8.0.0/16"), ("2001:db8:8:1::/64", "2001:db8:8::/48"));
        foreach (var (prefix, via) in new[] { (near, b), (far, c) })
            rig.Platform.SetRoute(Prefix.Parse(prefix), 60, [new(rig.Heard.Ports[via.Port].Device, via.Address)]);
        rig.Platform.Dispose();

        foreach (var (prefix, via) in new[] { (near, b), (far, c) })
        {
            var to = Prefix.Parse(prefix).Address.Plus(1);
            a.Send(to, Pim, RegisterStop, ttl: 1);
            a.Send(to, Pim, Register, ttl: 2);
            via.Answer();
            Assert.Equal(a.Frame(to, Pim, Register, ttl: 1)[12..], via.Next(Pim)[12..]);
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_host_gives_its_mac_address_and_answers_a_ping_but_not_bfd(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        var (icmp, request, reply) = a.Family.Pick<(byte, byte, byte)>((1, 8, 0), (IcmpV6, 128, 129));
        byte[] pseudoHeader = [.. Peer.Bytes(a.Address), .. Peer.Bytes(a.Router), 0, Udp, 0, 12];

        Assert.Equal(rig.MacOf(A), a.Ask());
        a.Send(a.Router, Udp, Bfd.With(6, Word(Checksum([.. pseudoHeader, .. Bfd.With(6, 0, 0)]))), ttl: 255);
        a.SendIcmp(a.Router, [request, 0, 0, 0, 1, 2, 3, 4, 5, 6]);

        var answer = a.Next(icmp);
        Assert.Equal([reply, 0, 0, 0, 1, 2, 3, 4, 5, 6], answer[a.Payload..].With(2, 0, 0));
        Assert.Equal(0, Checksum(a.Family is Family.IPv4 ? answer[34..] : [0, IcmpV6, 0, 10, .. answer[22..]]));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_flood_of_registers_is_cut_and_starves_nothing_else(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var a = new Peer(rig, A, family);
        var register = a.Frame(a.Router, Pim, Register);
        for (var sent = 0; sent < 1_000_000 && rig.Table.Dropped(ForwarderDrop.PuntLimited) < 100; sent++) rig.Inject(A, register);

        a.Send(a.Router, Pim, RegisterStop);
        a.Send(a.Router, Udp, Bfd);

        Eventually(() => rig.Heard.Unicasts.Count(packet => packet.Payload[0] != Register[0]) == 2);
        Assert.True(rig.Table.Dropped(ForwarderDrop.PuntLimited) >= 100);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Every_card_hears_a_packet_and_forwards_in_software_to_any_cards_port(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (a, heard, channel) = (new Peer(rig, A, family), new Recorder(), Sample(family));
        using var other = rig.StartEmptyCard(heard);
        foreach (var (name, port) in rig.Table.Ports)
            other.Forwarder.SetPort(name, port with { IsLocal = false, Mtu = name == C ? 99 : 1500 });

        a.Send(a.Router, Pim, Register);
        other.Forward(Data(channel), [Replica.Routed(B), Replica.Routed(C), Replica.Routed(InterfaceName.Parse("GE7/0/1"))]);
        other.Forward(Data(channel, ttl: 1), [Replica.Routed(B)]);
        other.Forward(Data(channel)[..40], [Replica.Routed(B)]);

        Expect(rig, new(a.Address, a.Router, Pim, Register) { Interface = A });
        Eventually(() => heard.Unicasts.Any(packet => packet.Interface == A));
        rig.Expect(B, Data(channel, 63, from: rig.MacOf(B)));
        ForwarderDrop[] once = [ForwarderDrop.TooBig, ForwarderDrop.PortFailed, ForwarderDrop.TtlExpired, ForwarderDrop.Malformed];
        Assert.All(once, reason => Assert.Equal(1, other.Forwarder.Dropped(reason)));
    }

    private static void Expect(Rig rig, HostPacket expected)
    {
        Eventually(() => !rig.Heard.Unicasts.IsEmpty);
        Assert.True(rig.Heard.Unicasts.TryDequeue(out var packet));
        Assert.Equal(expected.Payload, packet.Payload);
        Assert.Equal(expected, packet with { Payload = expected.Payload });
    }
}
