using System.Text.RegularExpressions;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Vpns;

/// <summary>Labs of the public network, with every routed interface, view, route and display moved into a VPN instance.</summary>
public sealed class EveryProtocolTests
{
    [Theory]
    [InlineData("auto-rp")]
    [InlineData("bfd-switchover")]
    [InlineData("bidir-df-election")]
    [InlineData("bsr-switchover")]
    [InlineData("dense-state-refresh")]
    [InlineData("forwarding-resets")]
    [InlineData("mld")]
    [InlineData("msdp-first-packet")]
    [InlineData("msdp-switchover")]
    [InlineData("mtrace")]
    [InlineData("proxy")]
    [InlineData("rpf-multicast-route")]
    [InlineData("sparse-anycast-rp")]
    [InlineData("switchover-without-nsr")]
    [InlineData("vlan-across-cards")]
    public void A_lab_passes_in_a_VPN_instance(string name) => Assert.Null(Run(Repository.PathOf("deploy", "labs", $"{name}.yml")));

    internal static string Run(string path)
    {
        var plan = LabPlan.Of(LabFile.Read(path, InInstance(File.ReadAllText(path))));
        Assert.All(plan.Devices, device => Assert.All(device.Configuration.Settings.Interfaces.Values, own => Assert.Empty(own.Addresses)));
        return LabRunner.Run(plan, new(), CancellationToken.None).Failure?.Describe(path);
    }

    private static string InInstance(string lab)
    {
        (string Pattern, string Replacement)[] changes =
        [
            (@"config: \|\n( +)", "$0ip vpn-instance v\n$1#\n$1"),
            (@"(?m)^( +)interface .*\n(?=(\1 .*\n)*?\1 (ip|ipv6) address)", "$0$1 ip binding vpn-instance v\n"),
            (@"(?m)(?<=^ +|lines: ""?|\\n)(undo )?((ipv6 )?(multicast routing|pim)|igmp|mld|msdp)(?=$|\\n|""| })", "$0 vpn-instance v"),
            (@"(ip|ipv6) (rpf-)?route-static", "$0 vpn-instance v"),
            (@"(display|reset) (ipv6 )?(multicast|mrib|pim|igmp|mld|msdp)(?= )", "$0 vpn-instance v"),
            (@"display ((ip|ipv6) routing-table|bfd session)|(?<=command: ""?)mtrace( v1| v2( ipv6)?)?", "$0 vpn-instance v"),
        ];
        lab = changes.Aggregate(lab, (text, change) => Regex.Replace(text, change.Pattern, change.Replacement));
        return Regex.Replace(lab, @"(?<=members: \[)[^\]]*", list =>
            string.Join(", ", list.Value.Split(", ").Select(device => $"\"{device}:vpn-instance v\"")));
    }
}
