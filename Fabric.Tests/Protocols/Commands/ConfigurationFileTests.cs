using System.Text;
using Fabric.Protocols.Commands;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>In these tables a semicolon stands for a line end.</summary>
public sealed class ConfigurationFileTests
{
    private const string Port = "interface GigabitEthernet1/0/1";
    private const string Clean = $"multicast routing;#;{Port}; description 上行链路; ip address 10.0.1.1 24; pim sm;#;return;";

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "  \r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("gbk", false, "\r\r\n\t")]
    public void Encoding_line_ends_and_indent_make_no_difference(string name, bool marked, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean.Replace(";", lineEnd))];
        var configuration = ConfigurationFile.Read(ConfigurationFile.Decode(bytes)).Configuration;
        Assert.Equal("上行链路", Assert.Single(configuration.Settings.Interfaces).Value.Description);
        Assert.Equal(Read(Clean).Configuration, configuration);
    }

    [Fact]
    public void Each_line_may_have_its_own_encoding() =>
        Assert.Equal("café\n上\ncafé x", ConfigurationFile.Decode([.. "café\n"u8, 0xC9, 0xCF, .. "\ncaf"u8, 0xE9, .. " x"u8]));

    [Theory]
    [InlineData("#; version 7.1.045, Release 2418P06;# a comment; lldp global enable;#;stp global enable", "", "4 6")]
    [InlineData($"{Port};ospf 1; description not the port's; shutdown", Port, "2 3 4")]
    [InlineData($"{Port};ospf 1 area 0;mad enable;multicast-suppression 5;shutdown", $"{Port};shutdown", "2 3 4")]
    [InlineData($"{Port};interface Dialer1; ip address 10.0.0.1 8;interface NULL0", Port, "2 3 4")]
    [InlineData($"{Port};interface GigabitEthernet1/0/1.5; shutdown", Port, "2 3")]
    [InlineData($"{Port};#; shutdown", Port, "3")]
    [InlineData($"{Port}; ip address dhcp-alloc; ipv6 address auto; port-isolate enable group 1", Port, "2 3 4")]
    [InlineData("bgp 1; #; address-family ipv4;address-family l2vpn evpn; import-route direct; #; address-family ipv6; import-route static",
        "bgp 1;address-family ipv4;address-family ipv6;import-route static", "4 5")]
    [InlineData("bgp 1.10;group g;peer 10.0.0.0 24 group g;peer FE80::1 as-number 2;peer g password cipher $c$3$kMXW;peer g bfd",
        "bgp 65546;group g;peer 10.0.0.0 24 group g", "4 5 6")]
    [InlineData("bgp 1;peer 1.1.1.1 as-number 1;address-family ipv6;peer 1.1.1.1 enable;peer 1.1.1.1 route-limit 9 80",
        "bgp 1;peer 1.1.1.1 as-number 1;address-family ipv6", "4 5")]
    [InlineData("bgp 1;address-family ipv4;network 10.0.0.0;network 172.16.0.0 route-policy p;network 192.0.2.0",
        "bgp 1;address-family ipv4;network 10.0.0.0 8;network 172.16.0.0 16 route-policy p;network 192.0.2.0 24", "")]
    [InlineData("route-policy a permit node 1;if-match tag 5;route-policy a permit node 2;route-policy b permit node 1;apply cost + 5",
        "route-policy b permit node 1", "1 2 3 5")]
    [InlineData("ip route-static 0.0.0.0 0 Dialer1 1.1.1.1", "", "1")]
    [InlineData("header login %;sysname Banner;pim sm%;sysname R1", "sysname R1", "1 2 3")]
    [InlineData("header motd #Hello#;sysname R1", "sysname R1", "1")]
    [InlineData("acl basic 2000;rule permit;user-interface vty 0 4; acl 2000 inbound;#;pim;ssm-policy 2000",
        "acl basic 2000;rule permit;pim;ssm-policy 2000", "3 4")]
    [InlineData("local-user a class manage; password hash $h$6$abc; service-type ssh;#;ssh server enable", "ssh server enable", "1 2 3")]
    [InlineData("local-user a; service-type ftp; service-type telnet ssh; authorization-attribute level 3", "local-user a;service-type ssh",
        "2 4")]
    [InlineData("multicast routing;ntp-service enable; ipv6 unreachables enable", "multicast routing", "2 3")]
    [InlineData("<R1>system-view;[R1]pim;  ---- More ----\e[16D                \e[16D timer hello 5;[R1-pim]quit", "pim;timer hello 5", "")]
    [InlineData(" version 5.20, Release 1;#; multicast routing-enable", "multicast routing;igmp;query-interval 60", "")]
    [InlineData(" version 5.20, Release 1;igmp; timer query 125", "igmp", "")]
    public void What_is_not_multicast_is_skipped_and_never_misread(string text, string meaning, string skipped)
    {
        var file = Read(text);
        Assert.Empty(file.Errors);
        Assert.Equal(new Session(["sys", .. meaning.Split(';')]).Running.Text, file.Configuration.Text);
        Assert.Equal(skipped, string.Join(' ', file.Skipped.Select(line => line.Line)));
    }

    [Theory]
    [InlineData($"{Port}; igmp enabel", 2, "Unrecognized command at 'enabel'")]
    [InlineData($"{Port}; imgp enable", 2, "Did you mean 'igmp'")]
    [InlineData($"{Port}; pin sm", 2, "Did you mean 'pim'")]
    [InlineData($"{Port}; ipv6 pmi sm", 2, "Did you mean 'pim'")]
    [InlineData($"{Port}; ip adress 10.0.0.1 8", 2, "Did you mean 'address'")]
    [InlineData($"{Port}; ip address 10.0.0.256 8", 2, "an IPv4 address")]
    [InlineData($"{Port}; ip address 10.0.0.1", 2, "Incomplete")]
    [InlineData($"{Port}; ipv6 address fe80::x link-local", 2, "Wrong parameter")]
    [InlineData($"{Port}; igmp version 4", 2, "from 1 to 3")]
    [InlineData($"{Port}; igmp-snooping fast-leaf", 2, "Unrecognized")]
    [InlineData($"{Port}; ip binding vpn-instance a; pim sm", 2, "does not exist")]
    [InlineData("mutlicast routing", 1, "Did you mean 'multicast'")]
    [InlineData("sysname R1;pim sm", 2, "pim sm")]
    [InlineData("pim; no-such-option 10.0.0.1", 2, "Unrecognized")]
    [InlineData("interface Route-Aggregation1; pim sm", 2, "under 'interface Route-Aggregation1'")]
    [InlineData("interface Bridge-Aggregation1; pim sm", 2, "is a bridge port")]
    [InlineData("ip route-static vpn-instance a 0.0.0.0 0 1.1.1.1", 1, "does not exist")]
    [InlineData("interface LoopBack0; port link-mode route", 2, "Only a port")]
    [InlineData($"interface g1/0/2; ip address 10.0.0.1 8;{Port}; ip address 10.1.0.1 16; pim sm", 4, "overlaps")]
    [InlineData("sysname R1;header login %;pim", 2, "closing delimiter")]
    [InlineData("sysname R1;\0\u0001ELF;\0 more", 2, "not text")]
    public void A_mistake_names_its_line_and_cause_and_nothing_is_applied(string text, int line, string cause)
    {
        var file = Read(text);
        var error = Assert.Single(file.Errors);
        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Message);
        Assert.Equal(Configuration.Empty, file.Configuration);
    }

    [Theory]
    [InlineData("local-user admin class network; password simple hunter2")]
    [InlineData("local-user admin; password hash hunter2")]
    [InlineData("snmp-agent community read hunter2")]
    [InlineData("snmp-agent usm-user v3 u g authentication-mode sha hunter2")]
    [InlineData("msdp; peer 10.0.0.1 password cipher hunter2")]
    [InlineData("ike keychain k; pre-shared-key address 10.0.0.1 key simple hunter2")]
    public void A_report_shows_no_secret(string text)
    {
        var file = Read(text);
        var report = string.Concat(file.Skipped.Select(line => line.Text).Concat(file.Errors.Select(error => error.Message)));
        Assert.Contains("******", report);
        Assert.DoesNotContain("hunter2", report);
    }

    [Theory]
    [InlineData("pim", "R1")]
    [InlineData("sysname Own", "Own")]
    public void The_given_name_holds_unless_the_file_has_its_own(string text, string name) =>
        Assert.Equal(name, ConfigurationFile.Read(text, "R1").Configuration.Settings.SystemName);

    [Theory]
    [InlineData("ospf 1; area 0;  network 10.0.0.0 0.0.0.255", "1", "no IGP")]
    [InlineData("ntp-service enable;ip route-static 0.0.0.0 0 10.0.0.1 track 1", "2", "reverse paths")]
    [InlineData($"{Port}; stp edged-port; multicast-suppression 5", "3", "rate")]
    [InlineData($"{Port}; packet-filter 3000 inbound", "2", "forwarded")]
    [InlineData($"{Port}; mtu 9000", "2", "MTU")]
    [InlineData($"{Port}; ip address dhcp-alloc", "2", "address")]
    [InlineData("interface NULL0;#;interface M-GigabitEthernet0/0/0; ip address 10.0.0.1 8;#;interface Route-Aggregation1", "6",
        "interface")]
    [InlineData("role name a; interface policy deny;#;stp global enable", "4", "loop")]
    [InlineData("bgp 1;peer 1.1.1.1 as-number 1;peer 1.1.1.1 bfd;address-family ipv4;aggregate 10.0.0.0 8", "5", "routes")]
    [InlineData("route-policy a permit node 1;if-match tag 5", "2", "permits nothing")]
    public void A_skipped_line_that_bears_on_multicast_has_a_warning(string text, string lines, string words)
    {
        var warned = Read(text).Skipped.Where(line => line.Warning is not null).ToList();
        Assert.Equal(lines, string.Join(' ', warned.Select(line => line.Line)));
        Assert.Contains(words, warned[0].Warning);
    }

    [Theory]
    [InlineData("<R1>dis cur;#;pim;#;return;<R1>display pim interface; PIM: Enabled;IGMP is enabled.;<R1>quit", "pim")]
    [InlineData("<R1>sys;System View: return to User View with Ctrl+Z.;[R1]pim on;        ^; % Too many parameters;[R1]igmp", "igmp")]
    [InlineData("[R1]int g1/0/1;[R1-GigabitEthernet1/0/1]dis this;#;interface GigabitEthernet1/0/1;#;return;[R1-G]shutdown",
        "int g1/0/1;shut")]
    [InlineData("<R1>dis cur | include pim; pim sm;<R1>dis cur | begin igmp;igmp", "igmp")]
    [InlineData("[R1]pim ?;  vpn-instance  Specify a VPN instance;  <cr>;[R1]pim", "pim")]
    [InlineData("[R1]sysname A\r\e[J[R1]sysname \r\e[J[R1]sysname B;[B]pim\r\e[J[B]", "sysname B")]
    [InlineData("bgp 1;address-family l2vpn evpn;quit;peer 10.0.0.2 as-number 2", "bgp 1;peer 10.0.0.2 as-number 2")]
    [InlineData("[R1]pmi\b \b\e[1D \e[1Dim", "pim")]
    [InlineData("[2026-01-05 10:00:01] <R1>dis cur;[2026-01-05 10:00:02] pim;%Jan  5 10:00:03:120 2026 R1 PIM/5/NBR: up", "pim")]
    [InlineData("pim;---- More ----\r\r               \r timer hello 5\r\0", "pim;timer hello 5")]
    [InlineData("pim;  ---- More ----[42D                    [42D timer hello 5", "pim;timer hello 5")]
    [InlineData("pim;---- More ----\b\b\b   \b\b\b timer hello 5", "pim;timer hello 5")]
    [InlineData("[R1]interface range g1/0/1 to g1/0/2;[R1-if-range]shutdown", "int g1/0/1;shut;int g1/0/2;shut")]
    public void Of_a_terminal_log_only_the_configuration_counts(string text, string meaning)
    {
        var file = Read(text);
        Assert.Empty(file.Errors);
        Assert.Equal(new Session(["sys", .. meaning.Split(';')]).Running.Text, file.Configuration.Text);
    }

    [Theory]
    [InlineData("say \"hi\" and 'bye'")]
    [InlineData("% 100% # not a comment #")]
    [InlineData("#")]
    [InlineData("上行链路 <R1> [R1] ---- More ----\e[16D")]
    [InlineData("bell\a back\b tab\t feed\f next\u0085 line\u2028 end\u001A")]
    [InlineData("a | include b \\n password simple x")]
    public void A_description_is_text_through_saving_and_reading(string text)
    {
        var saved = Encoding.UTF8.GetBytes(new Session("sys", Port, $"description {text}").Running.Text);
        var file = ConfigurationFile.Read(ConfigurationFile.Decode(saved));
        Assert.Empty(file.Skipped);
        Assert.Equal(text, Assert.Single(file.Configuration.Settings.Interfaces).Value.Description, StringComparer.Ordinal);
    }

    [Fact]
    public void A_large_file_loads_and_one_past_the_limit_is_refused()
    {
        Assert.Equal(7000, Read(Interfaces(7000)).Configuration.Settings.Interfaces.Count);
        Assert.Equal(ConfigurationFile.TooLarge, Assert.Single(Read(new string('#', ConfigurationFile.MaxBytes + 1)).Errors).Message);

        static string Interfaces(int count) =>
            string.Concat(Enumerable.Range(0, count).Select(i => $"int g1/0/{i};ip add 10.{i / 256}.{i % 256}.1 24;pim sm;igmp enable;"));
    }

    private static ConfigurationFile Read(string text) => ConfigurationFile.Read(text.Replace(';', '\n'));
}
