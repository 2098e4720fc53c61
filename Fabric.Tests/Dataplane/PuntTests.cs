using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

public sealed class PuntTests
{
    private static readonly byte[] RouterAlert = [5, 2, 0, 0, 1, 0];
    private static readonly byte[] Hello = Ip(Channel("10.0.1.2", "224.0.0.13"), Pim, [0x20, 0, 0xDF, 0xFF]);
    private static readonly byte[] FullReport = Ip(Channel("10.0.1.2", "224.0.0.22"), Igmp, [0x22, .. new byte[1479]]);

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Igmp_mld_and_pim_reach_the_card_unchanged_with_their_port(ForwarderKind kind)
    {
        using var rig = Build(kind);
        rig.Set(Sample("IPv4"), Replica.Routed(C));
        byte[][] frames =
        [
            Hello, FullReport, Ip(Sample("IPv4"), Igmp, [0x16, .. new byte[7]], 64, options: [0x94, 4, 0, 0]),
            Ip(Channel("fe80::2", "ff02::d"), Pim, [0x23, 0, 0, 0]), Ip(Channel("fe80::2", "ff02::16"), IcmpV6, [143, .. new byte[7]]),
            .. new byte[] { 130, 131, 132, 143 }.Select(type => Ip(Sample("IPv6"), HopByHop, [IcmpV6, 0, .. RouterAlert, type, 0, 0, 0])),
            Ip(Sample("IPv6"), HopByHop, [IcmpV6, 1, .. RouterAlert, .. new byte[8], 131, 0, 0, 0]),
            Ip(Channel("fe80::2", "ff02::d"), FragmentHeader, [Pim, 0, 0, 1, 0, 0, 0, 7, 0x24, .. new byte[7]]),
        ];

        foreach (var port in new[] { A, B })
        {
            foreach (var frame in frames)
            {
                rig.Inject(port, frame);
                rig.ExpectPunts(new Punt(port, PuntReason.Protocol, frame));
            }
        }

        Assert.Equal(default, rig.Table.CountersOf(new(A, Sample("IPv4"))));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Unicast_link_local_groups_and_tagged_frames_are_not_the_forwarders(ForwarderKind kind)
    {
        using var rig = Build(kind);
        Channel[] local = [Channel("10.0.1.2", "224.0.0.5"), Channel("2001:db8::2", "ff02::5"), Channel("2001:db8::2", "ff31::5")];
        foreach (var channel in local) rig.Set(channel, Replica.Routed(B));
        byte[][] frames =
        [
            .. local.Select(channel => Data(channel)), Tagged(Data(Sample("IPv4")), 5), Tagged(Hello, 5), Data(Sample("IPv4")).With(0, 2),
            Ip(Channel("10.0.1.2", "10.0.1.1"), Pim, [0x21, 0, 0, 0]).With(0, 2),
            Ip(Channel("fe80::2", "ff02::1"), IcmpV6, [135, .. new byte[23]]),
            Data(Channel("2001:db8::2", "2001:db8::1")), Data(Sample("IPv4")).With(12, 8, 6),
        ];

        foreach (var frame in frames.Append(Hello)) rig.Inject(A, frame);

        rig.ExpectPunts(new Punt(A, PuntReason.Protocol, Hello));
        rig.Expect(B);
        Assert.All(Enum.GetValues<ForwarderDrop>(), reason => Assert.Equal(0, rig.Table.Dropped(reason)));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_burst_of_8000_full_reports_gets_through(ForwarderKind kind)
    {
        using var rig = Build(kind);

        for (var i = 0; i < 8000; i++) rig.Inject(A, FullReport);

        Eventually(() => rig.Heard.Punts.Count == 8000);
        rig.ExpectDrops(ForwarderDrop.PuntLimited, 0);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_flood_uses_up_only_the_allowance_of_its_own_port_and_class(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var (data, sent) = (Data(Sample("IPv4")), 0);
        for (; sent < 1_000_000 && rig.Table.Dropped(ForwarderDrop.PuntLimited) < 100; sent++) rig.Inject(A, data);

        rig.Inject(A, Hello);
        rig.Inject(B, data);

        Eventually(() => rig.Heard.Punts.Count + rig.Table.Dropped(ForwarderDrop.PuntLimited) == sent + 2);
        Assert.InRange(rig.Table.Dropped(ForwarderDrop.PuntLimited), 100, 1000);
        Assert.Single(rig.Heard.Punts, punt => punt.Port == B);
        Assert.Single(rig.Heard.Punts, punt => punt.Reason is PuntReason.Protocol);
    }

    [Fact]
    public void Reports_pass_at_50000_a_second_after_their_burst_and_do_not_hold_up_a_hello()
    {
        var clock = new SetClock();
        using var rig = new Memory.MemoryRig(clock);

        Assert.Equal(8192, Flood());
        rig.Inject(A, Hello);
        Assert.Single(rig.Heard.Punts);
        rig.Heard.Punts.Clear();
        clock.Now += TimeSpan.FromMilliseconds(100);
        Assert.Equal(5000, Flood());
        clock.Now -= TimeSpan.FromHours(1);
        Assert.Equal(8192, Flood());

        int Flood()
        {
            for (var i = 0; i < 10_000; i++) rig.Inject(A, FullReport);
            var punted = rig.Heard.Punts.Count;
            rig.Heard.Punts.Clear();
            return punted;
        }
    }
}
