using Fabric.Protocols.Pim;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>Lines are set apart by semicolons.</summary>
public sealed class PimCommandTests
{
    private const string Traps = "snmp-agent trap enable pim";

    [Theory]
    [InlineData("pim;static-rp 1.1.1.1 preferred bidir 2001", "pim;static-rp 1.1.1.1 2001 bidir preferred")]
    [InlineData("pim;static-rp 1.1.1.1 2001;static-rp 1.1.1.1", "pim;static-rp 1.1.1.1")]
    [InlineData("pim;c-bsr 1.1.1.1;c-bsr 2.2.2.2 scope 239.1.2.3 255.255.0.0;c-bsr 3.3.3.3",
        "pim;c-bsr 3.3.3.3;c-bsr 2.2.2.2 scope 239.1.0.0 16")]
    [InlineData("pim;c-bsr 1.1.1.1;c-bsr 1.1.1.1 scope 239.0.0.0 8;undo c-bsr 1.1.1.1", "pim;c-bsr 1.1.1.1 scope 239.0.0.0 8")]
    [InlineData("pim;undo bsm-fragment enable;undo bsm-reflection enable;bsm-fragment enable", "pim;undo bsm-reflection enable")]
    [InlineData("int loop0;undo pim ipv6 state-refresh-capable", "interface LoopBack0;undo ipv6 pim state-refresh-capable")]
    [InlineData("int loop0;pim sm;ipv6 pim dm", "interface LoopBack0;pim sm;ipv6 pim dm")]
    [InlineData("int loop0;multicast ipv6 boundary scope site-local", "interface LoopBack0;ipv6 multicast boundary scope 5")]
    [InlineData("int loop0;ipv6 multicast boundary scope 4;ipv6 multicast boundary ff1e:: 16;undo ipv6 multicast boundary all",
        "interface LoopBack0")]
    [InlineData("int loop0;ipv6 multicast boundary scope 4;ipv6 multicast boundary ff1e:: 16;undo ipv6 multicast boundary scope",
        "interface LoopBack0;ipv6 multicast boundary FF1E:: 16")]
    [InlineData("ip rpf-route-static 5.0.0.9 8 1.1.1.1;ip rpf-route-static 6.0.0.0 8 loop0;delete ip rpf-route-static", "")]
    [InlineData($"undo {Traps} neighbor-loss;undo {Traps} elected", $"undo {Traps} elected-bsr-lost-election neighbor-loss")]
    [InlineData($"undo {Traps};{Traps} elected candidate", $"undo {Traps} neighbor-loss")]
    [InlineData($"undo {Traps} neighbor-loss;{Traps} neighbor-loss;{Traps}6", "")]
    public void Lines_are_saved_in_canonical_form(string typed, string saved) => Assert.Equal(
        saved, string.Join(';', Typed(typed).Running.Text.Split('\n')[2..^2].Select(line => line.Trim()).Where(line => line is not "#")));

    [Theory]
    [InlineData("int loop0;pim sm", "pim dm", "'pim dm' on LoopBack0 cannot stand beside 'pim sm' on LoopBack0")]
    [InlineData("int loop0;ipv6 pim dm;int loop1", "ipv6 pim sm",
        "'ipv6 pim dm' on LoopBack0 cannot stand beside 'ipv6 pim sm' on LoopBack1")]
    [InlineData("pim", "c-bsr 1.1.1.1 scope 238.0.0.0 8", "within 239.0.0.0/8")]
    [InlineData("pim", "anycast-rp 1.1.1.1 1.1.1.1", "other than the one that the RPs share")]
    [InlineData("pim", "ssm-policy 3000", "Wrong parameter")]
    [InlineData("ipv6 pim", "static-rp fe80::1", "link-local")]
    [InlineData("ipv6 pim", "c-rp 2001:db8::1 scope 4 group-policy 2000", "Unrecognized")]
    [InlineData("int loop0", "multicast boundary 10.0.0.0 8", "Wrong parameter")]
    [InlineData("int loop0", "multicast boundary 224.0.0.0 3", "Wrong parameter")]
    public void A_line_that_cannot_work_is_refused_with_the_reason(string before, string line, string reason) =>
        Assert.Contains(reason, Typed(before).Type(line).Output);

    [Theory]
    [InlineData("multicast boundary 239.1.0.0 16", "239.1.255.1", true)]
    [InlineData("multicast boundary 239.1.0.0 16", "239.2.0.1", false)]
    [InlineData("ipv6 multicast boundary scope 5", "ff75:120::1", true)]
    [InlineData("ipv6 multicast boundary scope 5", "ff14::1", true)]
    [InlineData("ipv6 multicast boundary scope 5", "ff18::1", false)]
    [InlineData("ipv6 multicast boundary scope 5;ipv6 multicast boundary ff18::/16", "ff18::1", true)]
    public void A_boundary_covers_its_groups(string lines, string group, bool covers)
    {
        var routing = Typed($"int loop0;{lines}").Settings.Routing[Address.Parse(group).Family];
        Assert.Equal(covers, routing.IsBoundary(InterfaceName.Parse("loop0"), Address.Parse(group)));
    }

    [Fact]
    public void Candidates_have_the_defaults_of_the_guides()
    {
        var own = Typed("ipv6 pim;c-rp 2001:db8::1 scope 4;c-bsr 2001:db8::1 scope 14").Settings.Pim.IPv6.Rendezvous;
        var (rp, bsr) = (own.CandidateRps[0], own.CandidateBsrs[0]);
        Assert.Equal((4, 60, 180, 192), (rp.Scope, rp.Interval.TotalSeconds, rp.Holdtime.TotalSeconds, rp.Priority));
        Assert.Equal((Prefix.Parse("ff0e::/16"), 126, 64), (bsr.Zone, bsr.HashLength, bsr.Priority));
    }

    [Fact]
    public void A_notification_is_turned_off_alone() => Assert.Equal(
        PimNotifications.All & ~PimNotifications.NeighborLoss, Typed($"undo {Traps}6 neighbor-loss").Settings.Pim.IPv6.Notifications);

    private static Session Typed(string lines) => new(["sys", .. lines.Split(';')]);
}
