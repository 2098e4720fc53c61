using System.Diagnostics;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Xunit.Abstractions;

namespace Fabric.Tests.Node.Snooping;

/// <summary>One switch with a trunk to the sources and a trunk to the members. FABRIC_VLANS and FABRIC_GROUPS set its size.</summary>
[Collection(ChassisRig.Collection)]
public sealed class ManyVlansTests(ITestOutputHelper output)
{
    private const int Batch = 500;
    private const string Trunk = " port link-type trunk\n port trunk permit vlan all";

    private static readonly int Vlans = Size("FABRIC_VLANS", 200), Groups = Size("FABRIC_GROUPS", 2000);
    private static readonly Address Host = Address.Parse("192.0.2.2"), First = Address.Parse("239.0.0.0");

    [NeedsFact(Needs.Namespaces)]
    public void Each_of_many_groups_in_many_snooped_VLANs_reaches_its_member_once_and_in_its_own_VLAN()
    {
        using TestNamespace device = new(), ends = new();
        using var rig = new ChassisRig("ip", "netns", "exec", device.Name);
        device.Ip($"link add p1 type veth peer name h1 netns {ends.Name}", $"link add p2 type veth peer name h2 netns {ends.Name}");
        ends.Ip("link set h1 up", "link set h2 up");
        using CableEnd sources = ends.Run(() => new CableEnd("h1")), members = ends.Run(() => new CableEnd("h2"));
        var configuration = $"vlan 2 to {Vlans}\nigmp-snooping\n global-enable\n drop-unknown\n version 3 vlan 1 to {Vlans}\n"
            + $"interface g1/0/1\n{Trunk}\ninterface g1/0/2\n{Trunk}\n";
        var all = Enumerable.Range(0, Groups).ToList();

        var watch = Stopwatch.StartNew();
        rig.Run("--config", rig.Write("switch.cfg", configuration), "--port", "g1/0/1=p1", "--port", "g1/0/2=p2");
        using var process = Process.GetProcessById(rig.Cards[0].ProcessId.Value);
        var before = (Processor: TimeSpan.Zero, Memory: 0L);

        // The groups after the last are never joined. A VLAN floods them until it is snooped, but not before it exists.
        Delivered([Groups]);
        rig.Await("every VLAN is snooped", () => Delivered(Enumerable.Range(Groups, Vlans)).Count == 0);
        Tell($"{Vlans} VLANs were snooped");

        foreach (var (vlan, groups) in all.GroupBy(VlanOf).SelectMany(each => each.Chunk(150).Select(some => (each.Key, some))))
        {
            var records = groups.Select(group => new GroupRecord(RecordType.ToExclude, First.Plus((uint)group), []));
            members.Send(Tagged(new Report(MembershipVersion.V3, [.. records]).From(Host), vlan));
        }

        // Each group is tried until it comes, and one that has not come holds up the rest.
        foreach (var some in all.Chunk(Batch)) rig.Await("every group is forwarded", () => Delivered(some).Count == some.Length);
        Tell($"{Groups} groups were forwarded");

        Assert.Equal(all.Select(group => (group, VlanOf(group))), Delivered(all).Order());

        List<(int Group, int Vlan)> Delivered(IEnumerable<int> groups)
        {
            // A link-local group is flooded, and marks the end of each batch.
            List<byte[]> frames = [];
            foreach (var some in groups.Chunk(Batch))
            {
                foreach (var group in some) sources.Send(Data(First.Plus((uint)group), VlanOf(group)));
                rig.Await("the switch forwards", () =>
                {
                    sources.Send(Data(WellKnown.AllHosts.IPv4, 1));
                    var came = members.Drain();
                    frames.AddRange(came.Where(frame => frame[^12] == 239));
                    return came.Exists(frame => frame[^12] == 224);
                });
            }

            return frames.ConvertAll(frame =>
                (frame[^11] << 16 | frame[^10] << 8 | frame[^9], frame[12] == 0x81 ? frame[14] << 8 | frame[15] : 1));
        }

        void Tell(string what)
        {
            process.Refresh();
            var (processor, memory) = (process.TotalProcessorTime - before.Processor, process.WorkingSet64 - before.Memory);
            output.WriteLine($"{what}: {watch.Elapsed.TotalSeconds:F1} s, {processor.TotalSeconds:F1} s of a core, {memory >> 20} MiB");
            before = (before.Processor + processor, before.Memory + memory);
            watch.Restart();
        }
    }

    private static int Size(string variable, int otherwise) =>
        Environment.GetEnvironmentVariable(variable) is { } text ? int.Parse(text, provider: null) : otherwise;

    private static int VlanOf(int group) => group % Vlans + 1;

    private static byte[] Data(Address group, int vlan) =>
        Tagged(new(Host, group, IpProtocol.Udp, new byte[] { 0, 9, 0, 9, 0, 8, 0, 0 }), vlan);

    private static byte[] Tagged(Datagram datagram, int vlan)
    {
        var frame = IpFrame.Write(datagram, new(0x0200_0000_0000 + (ulong)datagram.Protocol));
        return [.. frame[..12], 0x81, 0, (byte)(vlan >> 8), (byte)vlan, .. frame[12..]];
    }
}
