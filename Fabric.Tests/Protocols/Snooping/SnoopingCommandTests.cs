using Fabric.Protocols.Snooping;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Snooping;

public sealed class SnoopingCommandTests
{
    private const string Super = "vlan 4;supervlan;subvlan 2";

    [Theory]
    [InlineData("vlan 2;igmp-snooping enable", "")]
    [InlineData("igmp-snooping;enable vlan 1", "1")]
    [InlineData("igmp-snooping;enable vlan 1 3 to 9", "1 3 4")]
    [InlineData("igmp-snooping;enable vlan 2 to 9;vlan 9", "2 3 4")]
    [InlineData("igmp-snooping;global-enable;vlan 3;igmp-snooping disable", "1 2 4")]
    [InlineData("vlan 3;igmp-snooping disable;igmp-snooping;enable vlan 3", "3")]
    [InlineData("igmp-snooping;enable vlan 2 3;undo enable vlan 3", "2")]
    [InlineData($"igmp-snooping;global-enable;{Super}", "1 2 3")]
    public void The_latest_line_decides_which_VLANs_are_snooped(string lines, string vlans)
    {
        var session = new Session(["sys", "vlan 2 to 4", .. lines.Split(';')]);
        Assert.Equal(vlans, string.Join(' ', session.Settings.SnoopedIn(Family.IPv4).Select(each => each.Index)));
    }

    [Theory]
    [InlineData("igmp-snooping;enable vlan 9", "None of these exists")]
    [InlineData("igmp-snooping;drop-unknown;vlan 2;igmp-snooping drop-unknown", "covers every VLAN")]
    [InlineData("int g1/0/1;igmp-snooping static-group 224.0.0.9 vlan 2", "goes to every port")]
    [InlineData("int g1/0/1;mac-address multicast 0100-5e00-0005 vlan 2", "every port must hear")]
    [InlineData("multicast routing;multicast-vlan 2", "cannot stand beside")]
    [InlineData("multicast-vlan 9", "needs VLAN 9 to exist")]
    [InlineData("multicast-vlan 2;subvlan 3;multicast-vlan 4;subvlan 3", "belongs to 'multicast-vlan 2'")]
    [InlineData("vlan 4;subvlan 2", "needs 'supervlan'")]
    [InlineData($"{Super};subvlan 9", "Sub-VLAN 9 of VLAN 4 must exist")]
    [InlineData($"{Super};port g1/0/1", "A super VLAN has no ports")]
    [InlineData($"{Super};vlan 3;supervlan;subvlan 2", "is a sub-VLAN of both")]
    [InlineData($"{Super};interface vlan 2", "cannot have a Vlan-interface")]
    [InlineData("int g1/0/1;multicast forwarding supervlan community", "Only a Vlan-interface")]
    [InlineData("int g1/0/1;port link-aggregation group 1", "needs 'interface Bridge-Aggregation1'")]
    public void A_line_that_cannot_work_is_refused_with_the_reason_and_changes_nothing(string lines, string reason)
    {
        var session = new Session(["sys", "vlan 2 to 4", .. lines.Split(';')[..^1]]);
        var before = session.Running;

        var reply = session.Type(lines.Split(';')[^1]);

        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
        Assert.Same(before, session.Running);
    }
}
