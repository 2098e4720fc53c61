using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;

namespace Fabric.Tests.Dataplane;

/// <summary>The rules are those of IEEE 802.1Q, clause 8.</summary>
public sealed class BridgeTests
{
    private static readonly MacAddress Broadcast = new(0xFFFF_FFFF_FFFF);

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_frame_is_flooded_in_its_vlan_alone_and_tagged_as_each_port_needs(ForwarderKind kind)
    {
        using var rig = Build(kind);
        byte[][] frames =
            [Unicast(Station(1), Station(2)), Unicast(Station(1), Broadcast), Data(Sample("IPv4"), ttl: 1), Data(Sample("IPv6"))];
        foreach (var frame in frames)
        {
            rig.Passes(A, frame, b: Tagged(frame, 10));
            rig.Passes(B, Tagged(frame, 10), a: frame);
            rig.Passes(B, Tagged(frame, 20), c: frame);
        }

        Assert.Empty(rig.Heard.Punts);
        Assert.All(Enum.GetValues<ForwarderDrop>(), reason => Assert.Equal(0, rig.Table.Dropped(reason)));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_tag_keeps_its_priority_and_one_without_a_vlan_means_the_pvid(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var frame = Unicast(Station(1), Broadcast);

        rig.Passes(A, Tagged(frame, 5 << 13), b: Tagged(frame, 5 << 13 | 10));
        rig.Passes(A, Tagged(frame, 10), b: Tagged(frame, 10));
        rig.Passes(B, Tagged(Tagged(frame, 77), 3 << 13 | 20), c: Tagged(frame, 77));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_frame_of_a_vlan_that_the_port_is_not_in_or_from_no_station_is_counted_and_teaches_nothing(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var frame = Unicast(Station(1), Broadcast);

        foreach (var (port, bad) in new[] { (A, Tagged(frame, 20)), (B, frame), (B, Tagged(frame, 30)), (B, Tagged(frame, 4095)) })
            rig.Inject(port, bad);
        foreach (var source in new[] { Broadcast, default }) rig.Inject(A, Unicast(source, Broadcast));

        rig.ExpectDrops(ForwarderDrop.NotInVlan, 4);
        rig.ExpectDrops(ForwarderDrop.Malformed, 2);
        rig.Leave();
        Assert.Empty(rig.Table.LearnedMacs());
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Lldp_stays_on_its_link_and_spanning_tree_passes(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var bpdu = Unicast(Station(1), new(0x0180_C200_0000));

        rig.Inject(A, Unicast(Station(1), new(0x0180_C200_000E)));
        rig.Passes(A, bpdu, b: Tagged(bpdu, 10));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_frame_goes_only_to_where_its_destination_was_last_seen_in_that_vlan(ForwarderKind kind)
    {
        using var rig = AllInVlan10(Build(kind));
        var (hello, reply) = (Unicast(Station(1), Broadcast), Unicast(Station(2), Station(1)));

        rig.Passes(B, Tagged(hello, 20), c: hello);
        rig.Passes(B, Tagged(reply, 10), a: reply, c: reply);
        rig.Passes(A, hello, b: Tagged(hello, 10), c: hello);
        rig.Passes(B, Tagged(reply, 10), a: reply);
        rig.Inject(A, Unicast(Station(3), Station(1)));
        rig.Passes(C, Tagged(hello, 10), a: hello, b: Tagged(hello, 10));
        rig.Passes(B, Tagged(reply, 10), c: reply);

        LearnedMac[] learned = [new(10, Station(1), C), new(10, Station(2), B), new(10, Station(3), A), new(20, Station(1), B)];
        Assert.Equal(learned, rig.Table.LearnedMacs().OrderBy(each => (each.Vlan, each.Mac.Bits)));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void An_address_is_flooded_to_again_once_it_has_aged_or_its_port_has_left_or_gone_down(ForwarderKind kind)
    {
        using var rig = AllInVlan10(Build(kind));
        var (hello, reply) = (Unicast(Station(1), Broadcast), Unicast(Station(2), Station(1)));
        rig.Passes(A, hello, b: Tagged(hello, 10), c: hello);

        rig.Table.SetMacAging(TimeSpan.FromMilliseconds(1));
        Eventually(() => rig.Table.LearnedMacs() is []);
        rig.Passes(B, Tagged(reply, 10), a: reply, c: reply);

        rig.Table.SetMacAging(null);
        rig.Passes(A, hello, b: Tagged(hello, 10), c: hello);
        rig.Table.SetVlan(10, new([new(B, IsTagged: true), new(C, IsTagged: false)], IsRouted: false));
        rig.Passes(B, Tagged(reply, 10), c: reply);

        AllInVlan10(rig).Unplug(A);
        Eventually(() => !rig.Heard.Ports[A].HasCarrier);
        rig.Passes(B, Tagged(reply, 10), c: reply);
        Assert.Equal([new(10, Station(2), B)], rig.Table.LearnedMacs());
        Assert.Equal(0, rig.Table.Dropped(ForwarderDrop.PortFailed));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_copy_that_is_too_big_for_one_member_still_reaches_the_others(ForwarderKind kind)
    {
        using var rig = AllInVlan10(Build(kind));
        var frame = Data(Sample("IPv4"), size: 1500);
        rig.Table.SetPort(C, rig.Table.Ports[C] with { Mtu = 1499 });

        rig.Passes(A, frame, b: Tagged(frame, 10));
        rig.ExpectDrops(ForwarderDrop.TooBig, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Every_member_of_a_long_list_is_found_and_no_other_port(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var frame = Unicast(Station(1), Broadcast);
        foreach (var count in new[] { 0, 1, 2, 5, 300 })
        {
            var others = Enumerable.Range(1, count).Select(n => new VlanMember(InterfaceName.Parse($"GE2/0/{n}"), IsTagged: true));
            rig.Table.SetVlan(4094, new([new(A, IsTagged: true), new(C, IsTagged: false), .. others], IsRouted: false));
            rig.Inject(B, Tagged(frame, 4094));
            rig.Passes(C, Tagged(frame, 4094), a: Tagged(frame, 4094));
            rig.Passes(A, Tagged(frame, 4094), c: frame);
        }

        rig.ExpectDrops(ForwarderDrop.NotInVlan, 5);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Vlans_and_addresses_outlive_the_process_and_the_next_one_keeps_their_memory(ForwarderKind kind)
    {
        using var rig = AllInVlan10(Build(kind));
        var (hello, reply) = (Unicast(Station(1), Broadcast), Unicast(Station(2), Station(1)));
        var before = rig.Table.Vlans.ToDictionary();

        rig.Platform.Dispose();
        rig.Passes(A, hello, b: Tagged(hello, 10), c: hello);
        rig.Restart();
        for (var n = 1; n <= 50; n++) rig.Set(Channel("10.0.1.1", $"232.1.1.{n}"), Replica.Punt, Replica.Punt);

        Assert.Equal(before, rig.Table.Vlans.ToDictionary());
        rig.Passes(B, Tagged(reply, 10), a: reply);
        rig.Passes(C, hello, b: Tagged(hello, 20));
        rig.Table.SetVlan(20, null);
        rig.Inject(C, hello);
        rig.ExpectDrops(ForwarderDrop.NotInVlan, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void More_stations_than_the_table_holds_displace_the_oldest(ForwarderKind kind)
    {
        using var rig = Build(kind);
        rig.Table.SetVlan(10, new([new(A, IsTagged: false)], IsRouted: false));
        const int Last = TableLimits.MacAddresses * 5 / 4;

        for (var n = 0; n <= Last; n++) rig.Inject(A, Unicast(Station(n), Broadcast));

        Eventually(() => rig.Table.LearnedMacs().Contains(new(10, Station(Last), A)));
        Assert.InRange(rig.Table.LearnedMacs().Count, TableLimits.MacAddresses / 2, TableLimits.MacAddresses);
        Assert.DoesNotContain(new(10, Station(0), A), rig.Table.LearnedMacs());
    }

    /// <summary>C becomes a hybrid port that also has VLAN 10 untagged.</summary>
    private static Rig AllInVlan10(Rig rig)
    {
        rig.Table.SetVlan(10, new([new(A, IsTagged: false), new(B, IsTagged: true), new(C, IsTagged: false)], IsRouted: false));
        return rig;
    }
}
