using Fabric.Dataplane.Hosting;
using Fabric.Node.Simulation;

namespace Fabric.Tests.Dataplane.Memory.Stack;

/// <summary>What takes too long to wait for on a kernel, and what no kernel would send.</summary>
public sealed class IpStackTests
{
    private static readonly byte[] Part = [0x21, .. new byte[15]];

    private readonly Simulator clock = new(1);

    [Theory, InlineData("IPv4"), InlineData("IPv6")]
    public void An_unanswered_neighbor_is_asked_once_a_second_and_old_packets_are_given_up(string family)
    {
        using var rig = new MemoryRig(clock);
        var a = new Peer(rig, Rig.A, family);
        var packet = new HostPacket(a.Router, a.Address, Frames.Pim, [1]);

        for (var i = 0; i < 20; i++)
        {
            rig.Platform.SendUnicast(packet);
            clock.RunFor(TimeSpan.FromMilliseconds(100));
        }

        Assert.Equal(2, rig.Collect(Rig.A).Count);
        clock.RunFor(TimeSpan.FromSeconds(3));
        rig.Platform.SendUnicast(packet with { Payload = [2] });
        a.Answer();
        Assert.Equal(2, Assert.Single(rig.Collect(Rig.A))[^1]);
    }

    [Theory]
    [InlineData("IPv4", 16, 29, 1)]
    [InlineData("IPv6", 16, 31, 0)]
    [InlineData("IPv6", 8, 0, 0)]
    [InlineData("IPv4", 24, 0, 0)]
    public void Fragments_that_overlap_leave_a_gap_or_come_late_make_no_packet(string family, int offset, int seconds, int packets)
    {
        using var rig = new MemoryRig(clock);
        var a = new Peer(rig, Rig.A, family);

        a.SendFragment(Frames.Pim, Part, 0, hasMore: true);
        clock.RunFor(TimeSpan.FromSeconds(seconds));
        a.SendFragment(Frames.Pim, Part, offset, hasMore: false);

        Assert.Equal(packets, rig.Heard.Unicasts.Count);
    }

    [Theory, InlineData("IPv4"), InlineData("IPv6")]
    public void No_damaged_frame_throws_or_stops_the_stack(string family)
    {
        using var rig = new MemoryRig(clock);
        var (a, b, random) = (new Peer(rig, Rig.A, family), new Peer(rig, Rig.B, family), new Random(1));
        rig.Platform.SendUnicast(new(a.Router, a.Address, Frames.Pim, Part));
        byte[][] frames =
            [rig.Collect(Rig.A).Single(), a.Frame(a.Router, 44, [Frames.Pim, 0, 0, 9, .. Part]), a.Frame(b.Address, 44, Part)];

        for (var i = 0; i < 30_000; i++)
        {
            var frame = frames[i % 3].With(random.Next(12, frames[i % 3].Length), (byte)random.Next(256));
            if (frame[12..15] is [8, 0, 0x45]) frame = Peer.Resealed(frame);
            rig.Inject(Rig.A, random.Next(4) == 0 ? frame[..random.Next(frame.Length)] : frame);
        }

        Assert.Equal(rig.MacOf(Rig.B), b.Ask());
    }
}
