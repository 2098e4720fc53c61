using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;
using static Fabric.Tests.Dataplane.Vtep;

namespace Fabric.Tests.Dataplane;

/// <summary>Each test's family is that of the outer header.</summary>
public sealed class VxlanTests
{
    private static readonly byte[] Query = Ip(Channel("10.0.1.1", "224.0.0.1"), Igmp, [0x11, 100, 0xEE, 0x9B, 0, 0, 0, 0]);

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_frame_is_copied_to_every_site_and_never_from_one_tunnel_to_another_while_no_process_runs(
        ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var vtep = new Vtep(rig, family);
        rig.Platform.Dispose();
        foreach (var data in new[] { Data(Sample("IPv4")), Data(Sample("IPv6"), size: 1400) })
        {
            rig.Inject(A, Tagged(data, 2));
            vtep.Expect(data, East, West);
            rig.Expect(C, data);

            vtep.Send(East, data.With(11, 1));
            rig.Expect(A, Tagged(data.With(11, 1), 2));
            rig.Expect(C, data.With(11, 1));
        }

        rig.Restart();
        vtep.Own();
        Assert.Equal(vtep.Row, rig.Table.Vlans[Red.BridgeNumber]);
        Assert.Equal([new(2, 1528, 2, 1528), new(0, 0, 2, 1528)], rig.Platform.Tunnels().Select(tunnel => tunnel.Counters));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Unicast_goes_only_to_the_circuit_or_tunnel_where_it_was_learned(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var vtep = new Vtep(rig, family);
        vtep.Set(vtep.Row with { Members = [.. vtep.Row.Members[..3], VlanMember.Circuit(A, Encapsulation.SVid, 3), vtep.Row.Members[3]] });
        var (there, back) = (Unicast(Station(1), Station(2)), Unicast(Station(2), Station(1)));
        vtep.Send(West, there);
        rig.Expect(A, Tagged(there, 2), Tagged(there, 3));
        rig.Expect(C, there);

        rig.Inject(A, Tagged(back, 3));
        vtep.Expect(back, West);
        vtep.Send(West, there);
        rig.Expect(A, Tagged(there, 3));
        rig.Expect(C);
        LearnedMac[] learned = [new(Red.BridgeNumber, Station(1), West), new(Red.BridgeNumber, Station(2), A, 3)];
        Assert.Equal(learned, rig.Table.LearnedMacs().OrderBy(each => each.Mac.Bits));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_snooper_hears_circuits_and_tunnels_and_its_lists_and_messages_reach_them(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var vtep = new Vtep(rig, family);
        vtep.Set(vtep.Row with { Snooping = new(Snoops.Membership, Snoops.Membership) });
        rig.Table.TakeOverSnooping();
        rig.Inject(A, Tagged(Query, 2));
        Eventually(() => rig.Heard.Snooped.Count == 1);
        vtep.Send(West, Query);
        Eventually(() => rig.Heard.Snooped.Count == 2);
        Assert.Equal([$"{Red}: {A} 2 {Convert.ToHexString(Query)}", $"{Red}: {West} 0 {Convert.ToHexString(Query)}"], rig.Heard.Snooped);

        rig.Platform.Forward(Query, [new(ReplicaAction.Bridge, East)], Red.BridgeNumber);
        vtep.Expect(Query, East);
        rig.Table.Apply([new(new(Red, Sample("IPv4")), [new(ReplicaAction.Bridge, West), new(ReplicaAction.Bridge, A, 2)])]);
        rig.Inject(C, Data(Sample("IPv4")));
        vtep.Expect(Data(Sample("IPv4")), West);
        rig.Expect(A, Tagged(Data(Sample("IPv4")), 2));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_port_s_other_tags_stay_on_and_a_circuit_moves_to_another_VSI(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (vtep, data, blue) = (new Vtep(rig, family), Data(Sample("IPv4")), InterfaceName.OfVsi("blue").BridgeNumber);
        VlanMember[] rest = [new(East, IsTagged: false), VlanMember.Circuit(A, Encapsulation.Default)];
        rig.Table.SetVlan(blue, new(rest, IsRouted: false) { Vni = 7 });
        rig.Inject(A, Tagged(data, 9));
        vtep.Expect(Tagged(data, 9), vni: 7, East);
        vtep.Send(East, Tagged(data, 8), vni: 7);
        rig.Expect(A, Tagged(data, 8));

        rig.Table.SetVlan(blue, new([.. rest, VlanMember.Circuit(C, Encapsulation.Untagged)], IsRouted: false) { Vni = 7 });
        rig.Table.SetVlan(Red.BridgeNumber, null);
        rig.Inject(C, data);
        vtep.Expect(data, vni: 7, East);
        rig.Expect(A, data);
        vtep.Send(East, data);
        rig.ExpectDrops(ForwarderDrop.UnknownVni, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void What_no_VSI_can_take_is_counted_and_dropped(ForwarderKind kind, string family)
    {
        using var rig = Build(kind);
        var (vtep, data) = (new Vtep(rig, family), Data(Sample("IPv4")));
        var (whole, udp) = (vtep.Frame(East, data), vtep.Gateway.Payload);
        (ForwarderDrop Reason, byte[] Frame)[] cases =
        [
            (ForwarderDrop.UnknownVni, vtep.Frame(East, data, Vni + 1)),
            (ForwarderDrop.NoTunnel, vtep.Frame(InterfaceName.OfTunnel(9), data)),
            (ForwarderDrop.Unsupported, vtep.Frame(East, Tagged(data, 2))),
            (ForwarderDrop.Malformed, whole.With(udp + 8, 0)),
            (ForwarderDrop.Malformed, whole.With(udp + 4, 0, 99)),
            (ForwarderDrop.Malformed, whole[..^1]),
            (ForwarderDrop.Malformed, vtep.Frame(East, data[..20])),
            (ForwarderDrop.Malformed, vtep.Frame(East, data.With(6, 1))),
        ];
        foreach (var (reason, frame) in cases)
        {
            var before = rig.Table.Dropped(reason);
            rig.Inject(B, frame);
            rig.ExpectDrops(reason, before + 1);
        }

        rig.Expect(A);
        var most = vtep.Gateway.Family.Pick(1450, 1430);
        rig.Inject(C, Data(Sample("IPv4"), size: most + 1));
        rig.ExpectDrops(ForwarderDrop.TooBig, 2);
        rig.Inject(C, Data(Sample("IPv4"), size: most));
        vtep.Expect(Data(Sample("IPv4"), size: most), East, West);
    }
}
