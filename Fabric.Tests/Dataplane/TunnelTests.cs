using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.FarEnd;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

/// <summary>Each test's family is that of the outer header.</summary>
public sealed class TunnelTests
{
    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Either_family_goes_in_and_comes_out_while_no_process_runs(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var far = new FarEnd(rig, family);
        Channel[] channels = [Sample("IPv4"), Sample("IPv6")];
        foreach (var channel in channels)
        {
            rig.Set(channel, Replica.Routed(Tunnel), Replica.Routed(C));
            rig.Table.Apply([new(new(Tunnel, channel), [Replica.Routed(A)])]);
        }

        rig.Platform.Dispose();
        foreach (var channel in channels)
        {
            rig.Inject(A, [.. Data(channel), 0, 0, 0]);
            if (channel == channels[0]) far.Gateway.Answer();
            far.Expect(Data(channel, ttl: 63));
            rig.Expect(C, [.. Data(channel, ttl: 63, from: rig.MacOf(C)), 0, 0, 0]);

            far.Send(Data(channel, size: 200));
            rig.Expect(A, Data(channel, ttl: 63, size: 200, from: rig.MacOf(A)));
        }

        rig.Restart();
        far.Own(far.Device);
        Assert.Equal(new(PacketsIn: 2, BytesIn: 400, PacketsOut: 2, BytesOut: 200), far.Status.Counters);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Protocols_and_misses_are_punted_under_its_name_and_the_process_sends_through_it(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var far = new FarEnd(rig, family);
        byte[][] hellos =
            [Ip(Channel("10.0.7.2", "224.0.0.13"), Pim, [0x20, 0, 0xDF, 0xFF]), Ip(Channel("fe80::2", "ff02::d"), Pim, [0x20, 0, 1, 2])];
        foreach (var (hello, data) in hellos.Zip([Data(Sample("IPv4")), Data(Sample("IPv6"))]))
        {
            far.Send(hello);
            rig.ExpectPunts(new Punt(Tunnel, PuntReason.Protocol, hello));
            far.Send(data);
            rig.ExpectPunts(new Punt(Tunnel, PuntReason.Miss, data));
        }

        Assert.True(rig.Platform.Send(Tunnel, hellos[0]));
        far.Gateway.Answer();
        far.Expect(hellos[0]);
        rig.Platform.Forward(Data(Sample("IPv6")), [Replica.Routed(Tunnel)]);
        far.Expect(Data(Sample("IPv6"), ttl: 63));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_host_routes_unicast_through_it_without_resolving_a_neighbor(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var far = new FarEnd(rig, family);
        Prefix[] own = [Prefix.Parse("10.0.7.1/24"), Prefix.Parse("2001:db8:7::1/64")];
        rig.SetAddresses(Tunnel, own);
        far.Gateway.Ask();
        foreach (var near in own.Select(prefix => prefix.Address))
        {
            byte[] stop = [0x22, 0, 1, 2];
            far.Send(Ip(new(near.Plus(1), near), Pim, stop));
            Eventually(() => rig.Heard.Unicasts.Any(packet => (packet.Destination, packet.Interface) == (near, Tunnel)));

            Assert.True(rig.Platform.SendUnicast(new(near, near.Plus(1), Pim, stop) { Dscp = 46 }));
            var frame = far.Gateway.Next(each => each.AsSpan().EndsWith([.. Peer.Bytes(near.Plus(1)), .. stop]));

            // The outer header has the inner one's DSCP.
            Assert.Equal(far.Family.Pick(0x45B8, 0x6B80), frame[14] << 8 | frame[15]);
            Assert.Equal([0, 0, .. Word(near.Family.Pick(0x0800, 0x86DD))], frame[far.Gateway.Payload..][..4]);
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Its_mtu_leaves_room_for_the_headers_and_a_larger_copy_is_counted(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (far, channel) = (new FarEnd(rig, family), Sample("IPv4"));
        var mtu = far.Family.Pick(1476, 1456);
        rig.Set(channel, Replica.Routed(Tunnel));

        rig.Inject(A, Data(channel, size: mtu + 1));
        rig.Inject(A, Data(channel, size: mtu));
        far.Gateway.Answer();
        far.Expect(Data(channel, ttl: 63, size: mtu));
        rig.ExpectDrops(ForwarderDrop.TooBig, 1);

        foreach (var (asked, given) in new[] { (1300, 1300), (9000, mtu), (1280, 1280) })
        {
            far.Own(far.Device with { Mtu = asked });
            Eventually(() => rig.Heard.Ports[Tunnel].Mtu == given);
        }

        // What comes in is not held to it.
        far.Send(Data(channel, size: mtu));
        rig.ExpectPunts(new Punt(Tunnel, PuntReason.Miss, Data(channel, size: mtu)));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_bad_packet_is_counted_and_dropped_and_a_sound_variant_is_taken(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (far, data) = (new FarEnd(rig, family), Data(Sample("IPv4"), size: 1001));
        var (gre, isIPv4) = (Wrap(data), far.Family is Family.IPv4);
        byte[] summed = [0x80, 0, 8, 0, 0, 0, 0, 0, .. data[14..]];
        summed = summed.With(4, Word(Checksum(summed)));
        (ForwarderDrop Reason, byte[] Frame)[] bad =
        [
            (ForwarderDrop.NoTunnel, far.Frame(gre, from: far.Address.Plus(1))),
            (ForwarderDrop.NoTunnel, far.Frame(Wrap(far.Frame(gre)))),
            (ForwarderDrop.Unsupported, far.Frame([0x20, 0, 8, 0, 0, 0, 0, 9, .. data[14..]])),
            (ForwarderDrop.Unsupported, far.Frame([0x10, 0, 8, 0, 0, 0, 0, 9, .. data[14..]])),
            (ForwarderDrop.Unsupported, far.Frame(gre.With(1, 1))),
            (ForwarderDrop.Unsupported, far.Frame(gre.With(2, 0x65, 0x58))),
            (ForwarderDrop.Unsupported, isIPv4
                ? Peer.Resealed(far.Frame(gre).With(20, 0x20))
                : far.Frame([Gre, 0, 0, 1, 0, 0, 0, 7, .. gre], FragmentHeader)),
            (ForwarderDrop.Malformed, far.Frame(gre[..3])),
            (ForwarderDrop.Malformed, far.Frame(gre[..20])),
            (ForwarderDrop.Malformed, [.. far.Frame(gre[..^1]), 0]),
            (ForwarderDrop.Malformed, far.Frame(gre)[..^1]),
            (ForwarderDrop.Malformed, far.Frame(gre.With(2, 0x86, 0xDD))),
            (ForwarderDrop.Malformed, far.Frame(summed.With(summed.Length - 1, 1))),
            (ForwarderDrop.Malformed, isIPv4 ? far.Frame(gre).With(22, 8) : far.Frame(gre).With(14, 0x50)),
        ];
        for (var i = 0; i < bad.Length; i++)
        {
            rig.Inject(B, bad[i].Frame);
            rig.ExpectDrops(bad[i].Reason, bad[..(i + 1)].Count(each => each.Reason == bad[i].Reason));
        }

        // A checksum, the reserved bits that a receiver ignores, and IPv4 options or a Tunnel Encapsulation Limit.
        var withOptions = isIPv4
            ? Ip(new(far.Address, far.Gateway.Router), Gre, gre, options: [1, 1, 1, 0]).With(0, far.Frame(gre)[..6])
            : far.Frame([Gre, 0, 4, 1, 4, 1, 1, 0, .. gre], protocol: 60);
        foreach (var frame in new[] { far.Frame(summed), far.Frame(gre.With(0, 0x03, 0xF8)), withOptions })
        {
            rig.Inject(B, frame);
            rig.ExpectPunts(new Punt(Tunnel, PuntReason.Miss, data));
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Gre_between_other_routers_is_routed_as_any_packet(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (far, a) = (new FarEnd(rig, family), new Peer(rig, A, family));

        // Not even a tunnel that wrongly has their addresses takes it.
        rig.OnMachine(() => rig.Platform.OwnTunnels([far.Device with { Source = far.Address, Destination = a.Address }]));
        a.Send(far.Address, Gre, Wrap(Data(Sample(family))));
        far.Gateway.Answer();

        Assert.Equal(a.Frame(far.Address, Gre, Wrap(Data(Sample(family))), ttl: 63)[12..], far.Gateway.Next(Gre)[12..]);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void It_follows_its_route_to_another_gateway_and_another_port(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (far, c, channel) = (new FarEnd(rig, family), new Peer(rig, C, family), Sample(family));
        rig.Set(channel, Replica.Routed(Tunnel));
        rig.Platform.RemoveRoute(Prefix.Host(far.Address));
        far.Becomes(TunnelState.NoRoute);
        far.Send(Data(channel));
        rig.ExpectDrops(ForwarderDrop.NoTunnel, 1);

        for (var gateways = 0; gateways < 2; gateways++, c.Address = c.Address.Plus(1))
        {
            far.RouteBy(c);
            far.Becomes(TunnelState.Up);
            rig.Inject(A, Data(channel));
            c.Answer();
            far.Expect(Data(channel, ttl: 63), via: c);
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void It_is_down_for_the_first_reason_that_holds(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var far = new FarEnd(rig, family);
        var inside = Prefix.Parse(far.Family.Pick("10.0.7.1/24", "2001:db8:7::1/64"));
        (TunnelDevice, TunnelState)[] cases =
        [
            (far.Device with { IsShutdown = true }, TunnelState.Shutdown),
            (far.Device with { Destination = null }, TunnelState.Incomplete),
            (far.Device with { Source = far.Gateway.Address }, TunnelState.SourceDown),
            (far.Device with { Source = inside.Address }, TunnelState.SourceDown),
            (far.Device with { Destination = far.Address.Plus(1) }, TunnelState.NoRoute),
            (far.Device with { Destination = inside.Address }, TunnelState.NoRoute),
        ];
        foreach (var (tunnel, state) in cases)
        {
            rig.SetAddresses(Tunnel, [inside]);
            rig.OnMachine(() => rig.Platform.OwnTunnels([tunnel]));
            far.Becomes(state);
            far.Own(far.Device);
        }

        rig.SetAddresses(Tunnel, [inside]);
        rig.Platform.SetRoute(Prefix.Host(far.Address), 60, [new(rig.Heard.Ports[Tunnel].Device, Address.Any(far.Family))]);
        far.Becomes(TunnelState.Recursive);
        rig.Unplug(B);
        far.Becomes(TunnelState.SourceDown);
        rig.OnMachine(() => rig.Platform.OwnTunnels([]));
        Eventually(() => rig.Heard.Ports[Tunnel] == PortStatus.Missing(Tunnel));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Another_card_takes_it_over_and_looks_up_what_the_first_cards_port_takes_in(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (far, heard, channel) = (new FarEnd(rig, family), new Recorder(), Sample(family));
        using var other = rig.StartEmptyCard(heard);
        foreach (var (name, port) in rig.Table.Ports) other.Forwarder.SetPort(name, port with { IsLocal = name == Tunnel });
        other.Forwarder.Apply([new(new(Tunnel, channel), [Replica.Routed(C)])]);
        rig.Platform.Dispose();

        rig.OnMachine(() => other.OwnTunnels([far.Device]));
        far.Send(Data(channel));

        rig.Expect(C, Data(channel, ttl: 63, from: rig.MacOf(C)));
        Assert.Equal(rig.Heard.Ports[Tunnel], heard.Ports[Tunnel]);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_owner_gets_it_back_from_a_card_that_was_slow_to_give_it_up(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var far = new FarEnd(rig, "IPv4");
        using var former = rig.StartEmptyCard(new());

        rig.OnMachine(() => former.OwnTunnels([far.Device]));
        rig.OnMachine(() => former.OwnTunnels(null));

        Eventually(() =>
        {
            far.Send(Data(Sample("IPv4")));
            return !rig.Heard.Punts.IsEmpty;
        });
    }
}
