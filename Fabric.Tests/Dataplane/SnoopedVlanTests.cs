using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;

namespace Fabric.Tests.Dataplane;

public sealed class SnoopedVlanTests
{
    private static readonly InterfaceName Bridge = InterfaceName.OfBridge(10);
    private static readonly Replica ToA = new(ReplicaAction.Bridge, A), ToB = new(ReplicaAction.Bridge, B, 10), ToC =
        new(ReplicaAction.Bridge, C);

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Data_goes_by_its_entry_and_to_router_ports_and_to_none_twice(ForwarderKind kind, string family)
    {
        using var rig = Snooped(kind);
        var (channel, frame) = (Sample(family), Data(Sample(family)));
        var (shared, routers) =
            (new EntryKey(Bridge, channel with { Source = Address.Any(channel.Family) }), BridgeKeys.Routers(Bridge, channel.Family));
        rig.Passes(A, frame, b: Tagged(frame, 10), c: frame);

        rig.Table.Apply([new(BridgeKeys.Unknown(Bridge, channel.Family), [ToB]), new(routers, [ToB])]);
        rig.Passes(A, frame, b: Tagged(frame, 10));

        rig.Table.Apply([new(shared, [ToC, ToA])]);
        rig.Passes(A, frame, b: Tagged(frame, 10), c: frame);
        rig.Passes(B, Tagged(frame, 10), a: frame, c: frame);

        rig.Table.Apply([new(shared, [ToC, ToB, ToA])]);
        rig.Passes(C, frame, a: frame, b: Tagged(frame, 10));
        Eventually(() => rig.Table.CountersOf(shared) == new EntryCounters(3, 300, 6));

        rig.Table.Apply([new(new(Bridge, channel), []), new(routers, null)]);
        rig.Passes(A, frame);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Link_local_groups_are_flooded_whatever_is_dropped(ForwarderKind kind, string family)
    {
        using var rig = Snooped(kind);
        var frame = Data(family == "IPv4" ? Channel("10.0.1.100", "224.0.0.251") : Channel("fe80::1", "ff02::1:ff00:2"));
        rig.Table.Apply([new(BridgeKeys.Unknown(Bridge, Sample(family).Family), [])]);
        rig.Passes(A, Data(Sample(family)));
        rig.Passes(A, frame, b: Tagged(frame, 10), c: frame);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_routed_copy_reaches_only_the_ports_of_its_entry(ForwarderKind kind, string family)
    {
        using var rig = Build(kind, isRouted: true);
        var (frame, routed) = (Data(Sample(family)), Data(Sample(family), ttl: 63, from: rig.MacOf(Vlan20)));
        rig.Table.SetVlan(20, rig.Table.Vlans[20] with { Snooping = new(Snoops.Membership, Snoops.Membership) });
        rig.Table.Apply(
            [new(new(Vlan10, Sample(family)), [Replica.Routed(Vlan20)]), new(new(InterfaceName.OfBridge(20), Sample(family)), [ToC])]);

        rig.Passes(A, frame, b: Tagged(frame, 10), c: routed);
        rig.Platform.Forward(frame, [Replica.Routed(Vlan20)]);
        rig.Leave(c: routed);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Joins_go_to_the_card_that_snoops_and_are_flooded_while_it_is_dead(ForwarderKind kind, string family)
    {
        using var rig = Snooped(kind);
        var (heard, routers) = (new Recorder(), family == "IPv4" ? Channel("10.0.1.2", "224.0.0.13") : Channel("fe80::2", "ff02::d"));
        var (hello, join, assert) =
            (Ip(routers, Pim, [0x20, 0, 0, 0]), Ip(routers, Pim, [0x23, 0, 0, 0]), Ip(routers, Pim, [0x25, 0, 0, 0]));
        var steward = rig.StartEmptyCard(heard);
        steward.Forwarder.TakeOverSnooping();

        rig.Passes(B, Tagged(hello, 10), a: hello, c: hello);
        rig.Passes(C, assert, a: assert, b: Tagged(assert, 10));
        rig.Passes(C, join);
        Eventually(() => heard.Snooped.Count >= 2);
        Assert.Equal([$"VLAN 10: {B} 10 {Convert.ToHexString(hello)}", $"VLAN 10: {C} 10 {Convert.ToHexString(join)}"], heard.Snooped);

        rig.Platform.Forward(join, [ToB with { Vlan = 5 << 13 | 10 }]);
        rig.Leave(b: Tagged(join, 5 << 13 | 10));

        // The kernel takes a moment to notice that the tap has lost its reader.
        steward.Dispose();
        Eventually(() =>
        {
            rig.Inject(C, join);
            return rig.Collect(A).Any(join.SequenceEqual);
        });
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_port_that_denies_sources_lets_in_all_but_that_familys_data(ForwarderKind kind)
    {
        using var rig = Snooped(kind);
        var row = rig.Table.Vlans[10] with { Members = [new(A, false, new(IPv4: true, IPv6: false)), new(C, false)] };
        rig.Table.SetVlan(10, row);
        rig.Restart();
        Assert.Equal(row, rig.Table.Vlans[10]);

        rig.Passes(A, Data(Sample("IPv4")));
        rig.Passes(A, Data(Sample("IPv6")), c: Data(Sample("IPv6")));
        rig.Passes(C, Data(Sample("IPv4")), a: Data(Sample("IPv4")));
        rig.ExpectDrops(ForwarderDrop.SourceDenied, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_static_mac_address_decides_for_frames_without_an_entry(ForwarderKind kind, string family)
    {
        using var rig = Snooped(kind);
        var (frame, cluster) = (Data(Sample(family)), Unicast(Station(1), new(0x03BF_0A00_0164)));
        rig.Table.SetVlan(10, rig.Table.Vlans[10] with { HasStaticMacs = true });
        rig.Table.Apply([.. new[] { frame, cluster }.Select(each => new EntryChange(BridgeKeys.Of(Bridge, MacAddress.Read(each)), [ToC]))]);
        rig.Passes(A, frame, c: frame);
        rig.Passes(A, cluster, c: cluster);

        rig.Table.Apply([new(new(Bridge, Sample(family)), [ToB])]);
        rig.Passes(A, frame, b: Tagged(frame, 10));
    }

    private static Rig Snooped(ForwarderKind kind)
    {
        var rig = Build(kind);
        rig.Table.SetPort(C, rig.Table.Ports[C] with { Pvid = 10 });
        rig.Table.SetVlan(10, new([new(A, false), new(B, true), new(C, false)], IsRouted: false)
        {
            Snooping = new(Snoops.MembershipAndPim, Snoops.MembershipAndPim),
        });
        return rig;
    }
}
