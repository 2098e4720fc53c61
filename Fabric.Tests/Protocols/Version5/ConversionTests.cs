using Fabric.Protocols.Commands;

namespace Fabric.Tests.Protocols.Version5;

/// <summary>A file of version 5 means the same as one of version 7, which a semicolon parts into lines here.</summary>
public sealed class ConversionTests
{
    private const string Loop = "interface LoopBack0;ip address 10.0.0.1 32;#";

    [Theory]
    [InlineData("ipv6;multicast ipv6 routing-enable;mld;pim ipv6", "ipv6 multicast routing;mld;ipv6 pim")]
    [InlineData("multicast routing-enable;multicast longest-match;multicast load-splitting source;multicast forwarding-table route-limit 9",
        "multicast routing;longest-match;load-splitting source;forwarding-table route-limit 9")]
    [InlineData("ip vpn-instance a;multicast routing-enable;multicast longest-match;route-distinguisher 1:1;#;ip vpn-instance b",
        "ip vpn-instance a;route-distinguisher 1:1;#;ip vpn-instance b;#;multicast routing vpn-instance a;longest-match;#"
        + ";igmp vpn-instance a;query-interval 60")]
    [InlineData("ip vpn-instance a;multicast routing-enable;#;igmp vpn-instance a;timer query 125",
        "ip vpn-instance a;#;multicast routing vpn-instance a;#;igmp vpn-instance a")]
    [InlineData($"{Loop};pim;c-bsr LoopBack0 32 10;c-rp LoopBack0 priority 5",
        $"{Loop};pim;c-bsr 10.0.0.1 hash-length 32 priority 10;c-rp 10.0.0.1 holdtime 150 priority 5")]
    [InlineData($"{Loop};pim;c-rp holdtime 180;c-rp advertisement-interval 30;c-rp LoopBack0 bidir",
        $"{Loop};pim;c-rp 10.0.0.1 advertisement-interval 30 bidir")]
    [InlineData($"{Loop};pim;c-bsr admin-scope;c-bsr priority 5;c-bsr group 239.0.0.0 255.0.0.0;c-bsr global priority 9;c-bsr LoopBack0",
        $"{Loop};pim;c-bsr 10.0.0.1 priority 9;c-bsr 10.0.0.1 scope 239.0.0.0 8 priority 5")]
    [InlineData("pim ipv6;c-bsr admin-scope;c-bsr scope global;c-bsr 8001::1;c-rp 8001::1 scope 4",
        "ipv6 pim;c-bsr 8001::1 scope 14;c-rp 8001::1 scope 4 holdtime 150")]
    [InlineData("pim ipv6;c-bsr admin-scope", "ipv6 pim")]
    [InlineData("ip vpn-instance a;#;interface LoopBack0;ip binding vpn-instance a;ip address 10.0.0.1 32;#;pim vpn-instance a;c-rp loop0",
        "ip vpn-instance a;#;interface LoopBack0;ip binding vpn-instance a;ip address 10.0.0.1 32;#"
        + ";pim vpn-instance a;c-rp 10.0.0.1 holdtime 150")]
    [InlineData("pim;c-rp LoopBack7;c-bsr LoopBack7", "pim;c-rp holdtime 150;c-rp LoopBack7;c-bsr LoopBack7")]
    [InlineData("igmp-snooping;#;vlan 2;igmp-snooping enable;igmp-snooping querier",
        "igmp-snooping;router-aging-time 105;#;vlan 2;igmp-snooping enable;igmp-snooping querier;igmp-snooping query-interval 60")]
    public void Its_spellings_and_defaults_are_written_out(string version5, string version7) =>
        Assert.Equal(Read($"version 7.1.045;igmp;query-interval 60;#;{version7}"), Read($"version 5.20, Release 2222;{version5}"));

    private static string Read(string lines)
    {
        var file = ConfigurationFile.Read(lines.Replace(';', '\n'));
        Assert.Empty(file.Errors);
        Assert.Empty(file.Skipped);
        return file.Configuration.Text;
    }
}
