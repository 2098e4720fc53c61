using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;

namespace Fabric.Tests.Dataplane;

public sealed class VlanInterfaceTests
{
    private static readonly byte[] Hello = Ip(Channel("10.0.1.2", "224.0.0.13"), Pim, [0x20, 0, 0xDF, 0xFF]);

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Data_is_flooded_in_its_vlan_and_routed_to_each_member_of_another(ForwarderKind kind, string family)
    {
        using var rig = Build(kind, isRouted: true);
        var (key, frame) = (new EntryKey(Vlan10, Sample(family)), Data(Sample(family)));
        var routed = Data(Sample(family), ttl: 63, from: rig.MacOf(Vlan20));
        rig.Table.Apply([new(key, [Replica.Routed(Vlan20)])]);

        rig.Inject(A, frame);
        rig.Expect(B, Tagged(frame, 10), Tagged(routed, 20));
        rig.Leave(c: routed);

        // Back out of the trunk that it came in by, in the other VLAN.
        rig.Passes(B, Tagged(frame, 6 << 13 | 10), a: frame, b: Tagged(routed, 20), c: routed);

        rig.Table.SetVlan(20, new([new(C, IsTagged: true)], IsRouted: true));
        rig.Passes(A, frame, b: Tagged(frame, 10), c: Tagged(routed, 20));
        Eventually(() => rig.Table.CountersOf(key) == new EntryCounters(3, 300, 5));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_routed_port_and_the_process_both_send_into_a_vlan(ForwarderKind kind, string family)
    {
        using var rig = Build(kind, isRouted: true);
        var (frame, routed) = (Data(Sample(family)), Data(Sample(family), ttl: 63, from: rig.MacOf(Vlan20)));
        rig.Table.SetPort(A, rig.Table.Ports[A] with { Domain = A, Pvid = 0 });
        rig.Set(Sample(family), Replica.Routed(Vlan20));

        rig.Passes(A, frame, b: Tagged(routed, 20), c: routed);
        rig.Platform.Forward(frame, [Replica.Routed(Vlan20)]);
        rig.Leave(b: Tagged(routed, 20), c: routed);

        rig.Inject(A, Data(Sample(family), ttl: 1));
        rig.ExpectDrops(ForwarderDrop.TtlExpired, 1);
        rig.Table.SetVlan(20, rig.Table.Vlans[20] with { IsRouted = false });
        rig.Inject(A, frame);
        rig.ExpectDrops(ForwarderDrop.PortFailed, 1);
        rig.Leave();
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Punts_come_untagged_under_the_name_of_the_vlan_interface(ForwarderKind kind)
    {
        using var rig = Build(kind, isRouted: true);
        var data = Data(Sample("IPv4"));
        rig.Table.Apply([new(new(Vlan20, Sample("IPv4")), [Replica.Punt])]);

        rig.Passes(B, Tagged(Hello, 20), c: Hello);
        rig.ExpectPunts(new Punt(Vlan20, PuntReason.Protocol, Hello));
        rig.Passes(B, Tagged(data, 10), a: data);
        rig.ExpectPunts(new Punt(Vlan10, PuntReason.Miss, data));
        rig.Passes(B, Tagged(data, 20), c: data);
        rig.ExpectPunts(new Punt(Vlan20, PuntReason.Entry, data));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void What_the_owner_sends_reaches_every_member_and_is_not_punted_back(ForwarderKind kind)
    {
        using var rig = Build(kind, isRouted: true);

        Assert.True(rig.Platform.Send(Vlan10, Hello));
        rig.Leave(a: Hello, b: Tagged(Hello, 10));

        rig.Passes(C, Hello, b: Tagged(Hello, 20));
        rig.ExpectPunts(new Punt(Vlan20, PuntReason.Protocol, Hello));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_frame_to_the_routers_address_leaves_by_no_port(ForwarderKind kind)
    {
        using var rig = Build(kind, isRouted: true);
        var other = Unicast(Station(1), rig.MacOf(Vlan20));

        rig.Inject(A, Unicast(Station(1), rig.MacOf(Vlan10)));
        rig.Passes(A, other, b: Tagged(other, 10));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void It_has_carrier_while_a_member_has_and_is_the_same_device_for_the_next_process(ForwarderKind kind)
    {
        using var rig = Build(kind, isRouted: true);
        var before = rig.Heard.Ports[Vlan10];

        rig.Restart();
        Assert.Equal(before, rig.Heard.Ports[Vlan10]);
        rig.OwnInterfaces();
        rig.Unplug(B);
        rig.Unplug(C);

        Eventually(() => !rig.Heard.Ports[Vlan20].HasCarrier);
        Assert.Equal(before, rig.Heard.Ports[Vlan10]);
        rig.OnMachine(() => rig.Platform.OwnVlanInterfaces([]));
        Eventually(() => rig.Heard.Ports[Vlan10] == PortStatus.Missing(Vlan10));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Auto_rp_is_punted_as_a_protocol_and_forwarded_once_as_data(ForwarderKind kind)
    {
        using var rig = Build(kind, isRouted: true);
        rig.Table.SetPort(C, rig.Table.Ports[C] with { Domain = C, Pvid = 0 });
        foreach (var group in new[] { "224.0.1.39", "224.0.1.40" })
        {
            var channel = Channel("10.0.1.2", group);
            var frame = Ip(channel, Udp, [.. Word(496), .. Word(496), 0, 9, 0, 0, 0x11], ttl: 16);
            rig.Table.Apply([new(new(C, channel), [Replica.Routed(Vlan10)]), new(new(Vlan10, channel), [Replica.Routed(C)])]);

            rig.Passes(C, frame, a: Routed(frame, Vlan10), b: Tagged(Routed(frame, Vlan10), 10));
            rig.ExpectPunts(new Punt(C, PuntReason.Protocol, frame));
            rig.Passes(B, Tagged(frame, 10), a: frame, c: Routed(frame, C));
            rig.ExpectPunts(new Punt(Vlan10, PuntReason.Protocol, frame));

            var otherPort = frame.With(36, Word(497));
            rig.Passes(A, otherPort, b: Tagged(otherPort, 10), c: Routed(otherPort, C));

            byte[] Routed(byte[] sent, InterfaceName by) => Ip(channel, Udp, sent[34..], ttl: 15, rig.MacOf(by));
        }

        rig.Passes(A, Hello, b: Tagged(Hello, 10));
        rig.ExpectPunts(new Punt(Vlan10, PuntReason.Protocol, Hello));
    }
}
