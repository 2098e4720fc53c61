using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

/// <summary>Packets in and packets out, the same on both forwarders.</summary>
public sealed class ForwardingTests
{
    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_routed_copy_has_its_ports_address_and_one_hop_less_and_is_counted(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var channel = Sample(family);
        rig.Set(channel, Replica.Routed(B), Replica.Routed(C));

        rig.Inject(A, Data(channel));
        rig.Inject(A, Data(channel, ttl: 2).With(0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF));

        foreach (var port in new[] { B, C })
            rig.Expect(port, Data(channel, ttl: 63, from: rig.MacOf(port)), Data(channel, ttl: 1, from: rig.MacOf(port)));
        rig.Expect(A);
        Eventually(() => rig.Table.CountersOf(new(A, channel)) == new EntryCounters(Packets: 2, Bytes: 200, Copies: 4));
        rig.Platform.Forward(Data(channel), [Replica.Routed(C)]);
        Assert.Equal([new(2, 0), new(0, 2), new(0, 3)], new[] { A, B, C }.Select(rig.Table.TrafficOf));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_port_passes_only_what_leaves_with_more_than_its_minimum_TTL(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var channel = Sample(family);
        rig.Table.SetPort(B, rig.Table.Ports[B] with { MinimumTtl = new PerFamily<byte>(200, 200).With(channel.Family, 8) });
        rig.Set(channel, Replica.Routed(B), Replica.Routed(C));

        rig.Inject(A, Data(channel, ttl: 9));
        rig.Inject(A, Data(channel, ttl: 10));

        rig.Expect(C, Data(channel, ttl: 8, from: rig.MacOf(C)), Data(channel, ttl: 9, from: rig.MacOf(C)));
        rig.Expect(B, Data(channel, ttl: 9, from: rig.MacOf(B)));
        rig.ExpectDrops(ForwarderDrop.TtlExpired, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Each_item_starts_from_the_packet_as_it_came_in(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (channel, frame) = (Sample(family), Data(Sample(family)));
        rig.Set(
            channel, new(ReplicaAction.Route, B, Vlan: 300), Replica.Punt, Replica.Routed(C),
            new(ReplicaAction.Bridge, A), new(ReplicaAction.Bridge, B), new(ReplicaAction.Bridge, C, Vlan: 7));

        rig.Inject(A, frame);

        rig.Expect(B, Tagged(Data(channel, ttl: 63, from: rig.MacOf(B)), 300), frame);
        rig.Expect(C, Data(channel, ttl: 63, from: rig.MacOf(C)), Tagged(frame, 7));
        rig.Expect(A);
        rig.ExpectPunts(new Punt(A, PuntReason.Entry, frame));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_sources_own_entry_comes_before_the_groups_even_if_its_list_is_empty(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var own = Sample(family);
        var (pruned, other) = (own with { Source = own.Source.Plus(1) }, own with { Source = own.Source.Plus(2) });
        rig.Set(own, Replica.Routed(B));
        rig.Set(pruned);
        rig.Set(own with { Source = Address.Any(own.Family) }, Replica.Routed(C));

        foreach (var channel in new[] { own, pruned, other }) rig.Inject(A, Data(channel));

        rig.Expect(C, Data(other, ttl: 63, from: rig.MacOf(C)));
        rig.Expect(B, Data(own, ttl: 63, from: rig.MacOf(B)));
        rig.ExpectDrops(ForwarderDrop.NoEntry, 0);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_packet_on_the_wrong_port_or_after_its_entry_is_removed_is_a_miss(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (channel, frame) = (Sample(family), Data(Sample(family)));
        rig.Set(channel, Replica.Routed(B));

        rig.Inject(C, frame);
        rig.ExpectPunts(new Punt(C, PuntReason.Miss, frame));
        rig.Table.Apply([new(new(A, channel), null)]);
        rig.Inject(A, frame);

        rig.ExpectPunts(new Punt(A, PuntReason.Miss, frame));
        rig.ExpectDrops(ForwarderDrop.NoEntry, 2);
        rig.Expect(B);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_copy_that_cannot_leave_is_counted_and_the_others_go_on(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var channel = Sample(family);
        rig.Table.SetPort(B, rig.Table.Ports[B] with { Mtu = 1400 });
        rig.Set(channel, Replica.Routed(InterfaceName.Parse("GE9/0/9")), Replica.Routed(B), Replica.Routed(C));

        rig.Inject(A, Data(channel, size: 1401));
        rig.Expect(C, Data(channel, 63, 1401, from: rig.MacOf(C)));
        rig.Unplug(C);
        rig.Inject(A, Data(channel, size: 1400));

        rig.Expect(B, Data(channel, 63, 1400, from: rig.MacOf(B)));
        rig.ExpectDrops(ForwarderDrop.TooBig, 1);
        rig.ExpectDrops(ForwarderDrop.PortFailed, 3);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_packet_with_no_hops_left_is_bridged_but_not_routed(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var channel = Sample(family);
        rig.Set(channel, Replica.Routed(B), new(ReplicaAction.Bridge, C));

        rig.Inject(A, Data(channel, ttl: 1));
        rig.Inject(A, Data(channel, ttl: 0));

        rig.Expect(C, Data(channel, ttl: 1), Data(channel, ttl: 0));
        rig.Expect(B);
        rig.ExpectDrops(ForwarderDrop.TtlExpired, 2);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_header_checksum_is_right_for_every_ttl_and_covers_options(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var channel = Channel("10.0.1.100", "239.255.1.1");
        rig.Set(channel, Replica.Routed(B));

        foreach (var ttl in Enumerable.Range(2, 254))
        {
            var options = Enumerable.Repeat((byte)1, ttl % 11 * 4).ToArray();
            rig.Inject(A, Ip(channel, Udp, new byte[40], (byte)ttl, options: options));
            rig.Expect(B, Ip(channel, Udp, new byte[40], (byte)(ttl - 1), rig.MacOf(B), options));
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Malformed_packets_and_sources_that_may_not_leave_their_link_are_counted_and_dropped(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var (v4, v6) = (Sample("IPv4"), Sample("IPv6"));
        foreach (var channel in new[] { v4, v6 }) rig.Set(channel with { Source = Address.Any(channel.Family) }, Replica.Routed(B));
        byte[][] frames =
        [
            Data(v4)[..33], Data(v4)[..^1], Data(v4).With(24, 0, 0), Resealed(Data(v4).With(14, 0x55)), Resealed(Data(v4).With(14, 0x44)),
            Resealed(Data(v4).With(16, 0, 19)), Data(v6)[..53], Data(v6)[..^1], Data(v6).With(14, 0x40), Ip(v6, HopByHop, [Udp, 9], 64),
            .. new[] { "0.0.0.0", "127.0.0.1", "224.0.0.9", "255.255.255.255" }.Select(s => Data(v4 with { Source = Address.Parse(s) })),
            .. new[] { "::", "::1", "fe80::1", "ff02::1" }.Select(source => Data(v6 with { Source = Address.Parse(source) })),
        ];

        foreach (var frame in frames) rig.Inject(A, frame);

        rig.ExpectDrops(ForwarderDrop.Malformed, frames.Length);
        rig.Expect(B);

        static byte[] Resealed(byte[] frame) => frame.With(24, Word(Checksum(frame.With(24, 0, 0)[14..34])));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_port_receives_only_while_it_is_local_and_has_a_domain(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var (channel, settings) = (Sample("IPv4"), rig.Table.Ports[C]);
        rig.Set(channel, Replica.Routed(B));

        rig.Table.SetPort(C, settings with { Domain = InterfaceName.None });
        rig.Inject(C, Data(channel, number: 1));
        rig.Table.SetPort(C, settings with { Domain = A, IsLocal = false });
        rig.Inject(C, Data(channel, number: 2));
        rig.Table.SetPort(C, settings with { Domain = A });
        rig.Inject(C, Data(channel, number: 3));
        rig.Expect(B, Data(channel, 63, number: 3, from: rig.MacOf(B)));
        rig.Table.RemovePort(C);
        rig.Inject(C, Data(channel, number: 4));

        rig.Expect(B);
        rig.ExpectDrops(ForwarderDrop.NoEntry, 0);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Traffic_flows_with_no_process_and_the_next_one_finds_the_table_as_it_was(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var channel = Sample(family);
        rig.Table.RemovePort(C);
        rig.Table.Epoch = 7;
        rig.Set(channel, Replica.Routed(B), Replica.Punt);
        var ports = rig.Table.Ports.ToDictionary();

        rig.Platform.Dispose();
        rig.Inject(A, Data(channel, number: 1));
        rig.Expect(B, Data(channel, 63, number: 1, from: rig.MacOf(B)));
        rig.Restart();
        rig.Inject(A, Data(channel, number: 2));

        rig.ExpectPunts(new Punt(A, PuntReason.Entry, Data(channel, number: 2)));
        Assert.Equal(7, rig.Table.Epoch);
        Assert.Equal(ports, rig.Table.Ports.ToDictionary());
        Assert.Equal([Replica.Routed(B), Replica.Punt], rig.Table.Find(Assert.Single(rig.Table.Keys)));
        Eventually(() => rig.Table.CountersOf(new(A, channel)) == new EntryCounters(2, 200, 2));
    }
}
