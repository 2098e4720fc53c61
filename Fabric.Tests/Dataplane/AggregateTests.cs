using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;

namespace Fabric.Tests.Dataplane;

public sealed class AggregateTests
{
    private static readonly InterfaceName Aggregate = InterfaceName.Parse("BAGG1");
    private static readonly byte[][] Groups =
        [.. Enumerable.Range(1, 40).Select(n => Data(Channel("10.0.1.100", $"232.1.1.{n}"), number: n))];

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Each_group_leaves_by_one_port_and_by_the_other_when_that_is_lost(ForwarderKind kind)
    {
        using var rig = Aggregated(kind);
        List<byte[]> byB = [], byC = [];
        foreach (var frame in Groups) rig.Inject(A, frame);
        Eventually(() =>
        {
            byB.AddRange(rig.Collect(B));
            byC.AddRange(rig.Collect(C));
            return byB.Count + byC.Count >= Groups.Length;
        });
        Assert.Equal(Enumerable.Range(1, Groups.Length), byB.Concat(byC).Select(NumberOf).Order());
        Assert.InRange(byB.Count, 10, 30);

        rig.Unplug(B);
        Eventually(() => !rig.Heard.Ports[B].HasCarrier);
        foreach (var frame in Groups) rig.Inject(A, frame);
        rig.Expect(C, Groups);

        // So does what the card sends itself.
        foreach (var frame in Groups) rig.Platform.Forward(frame, [new(ReplicaAction.Bridge, Aggregate)]);
        rig.Expect(C, Groups);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void What_comes_in_by_one_port_is_learned_on_the_aggregate_and_leaves_by_no_other(ForwarderKind kind)
    {
        using var rig = Aggregated(kind);
        rig.Restart();
        Assert.Equal([B, C], rig.Table.Aggregates[Aggregate]);
        foreach (var frame in Groups[..8]) rig.Passes(B, frame, a: frame);
        rig.Passes(C, Unicast(Station(2), HostMac));
        Assert.All(rig.Table.LearnedMacs().Where(mac => mac.Mac == HostMac), mac => Assert.Equal(Aggregate, mac.Port));

        rig.Table.SetAggregate(Aggregate, [C]);
        rig.Passes(B, Groups[0]);
        rig.Passes(A, Unicast(Station(1), Station(2)), c: Unicast(Station(1), Station(2)));
    }

    private static Rig Aggregated(ForwarderKind kind)
    {
        var rig = Build(kind);
        foreach (var port in new[] { B, C }) rig.Table.SetPort(port, rig.Table.Ports[port] with { Pvid = 10 });
        rig.Table.SetAggregate(Aggregate, [B, C]);
        rig.Table.SetVlan(10, new VlanRow([new(Aggregate, false), new(A, false)], IsRouted: false));
        return rig;
    }
}
