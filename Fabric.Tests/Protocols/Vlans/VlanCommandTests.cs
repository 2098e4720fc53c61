using Fabric.Protocols.Commands;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Vlans;

public sealed class VlanCommandTests
{
    private const string Trunk = "port link-type trunk", Hybrid = "port link-type hybrid";

    private static readonly InterfaceName Port = InterfaceName.Parse("GE1/0/1");

    [Theory]
    [InlineData("", "", "1: 1")]
    [InlineData("port access vlan 3", "port access vlan 3", "3: 3")]
    [InlineData("port access vlan 3;undo port access vlan", "", "1: 1")]
    [InlineData($"port access vlan 3;{Trunk}", Trunk, "1: 1")]
    [InlineData($"{Trunk};port trunk permit vlan 4 2;port trunk permit vlan 3 9;{Trunk}",
        $"{Trunk};port trunk permit vlan 1 to 4 9", "1: 1 2t 3t 4t")]
    [InlineData($"{Trunk};port trunk permit vlan 2;undo port trunk permit vlan 2", Trunk, "1: 1")]
    [InlineData($"{Trunk};undo port trunk permit vlan 1;po tr per vl 2 TO 3",
        $"{Trunk};undo port trunk permit vlan 1;port trunk permit vlan 2 to 3", "1: 2t 3t")]
    [InlineData($"{Trunk};port trunk permit vlan all;port trunk pvid vlan 2",
        $"{Trunk};port trunk permit vlan all;port trunk pvid vlan 2", "2: 1t 2 3t 4t")]
    [InlineData($"{Trunk};port trunk permit vlan all;undo port trunk permit vlan 3",
        $"{Trunk};port trunk permit vlan 1 to 2 4 to 4094", "1: 1 2t 4t")]
    [InlineData($"{Trunk};undo port trunk permit vlan all", $"{Trunk};undo port trunk permit vlan 1", "1: ")]
    [InlineData($"{Trunk};port trunk permit vlan 2;port trunk pvid vlan 2;undo port link-type", "", "1: 1")]
    [InlineData($"{Hybrid};port hybrid vlan 2 to 4 tagged;port hybrid vlan 3 untagged;port hybrid pvid vlan 3",
        $"{Hybrid};port hybrid vlan 2 4 tagged;port hybrid vlan 1 3 untagged;port hybrid pvid vlan 3", "3: 1 2t 3 4t")]
    [InlineData($"{Hybrid};port hybrid vlan 2 untagged;undo port hybrid vlan 1",
        $"{Hybrid};undo port hybrid vlan 1;port hybrid vlan 2 untagged", "1: 2")]
    [InlineData($"{Hybrid};port hybrid vlan 1 tagged", $"{Hybrid};port hybrid vlan 1 tagged", "1: 1t")]
    [InlineData($"{Hybrid};port hybrid vlan 2 tagged;port link-mode route;port link-mode bridge", "", "1: 1")]
    public void A_ports_lines_add_up_and_are_saved_as_their_sum(string typed, string saved, string pvidAndVlans)
    {
        var session = new Session(["sys", "vlan 2 to 4", "int g1/0/1", .. typed.Split(';')]);

        var vlans = session.Settings.Bridge.VlansOf(Port).Order().Select(each => $"{each.Vlan}{(each.IsTagged ? "t" : "")}");
        Assert.Equal(pvidAndVlans, $"{session.Settings.Bridge.PortOf(Port).Pvid}: {string.Join(' ', vlans)}");
        var shown = session.Type("display this").Output.Split('\n');
        Assert.Equal(saved, string.Join(';', shown.Where(line => line is [' ', ..]).Select(line => line[1..])));
        Assert.Equal(session.Running, ConfigurationFile.Read(session.Running.Text).Configuration);
    }

    [Fact]
    public void A_sum_of_more_than_ten_ranges_is_saved_as_lines_that_can_be_read()
    {
        var odd = Enumerable.Range(0, 2047).Select(n => 2 * n + 1).ToList();
        var text = string.Concat(odd.Chunk(10).Select(some => $"port trunk permit vlan {string.Join(' ', some)}\n"));

        var file = ConfigurationFile.Read(ConfigurationFile.Read($"interface g1/0/1\n{Trunk}\n{text}").Configuration.Text);

        Assert.Empty(file.Errors);
        Assert.Equal(odd, file.Configuration.Settings.Bridge.PortOf(Port).TrunkVlans);
    }

    [Theory]
    [InlineData("vlan 2;name a;vlan 2 to 4", "vlan 4;vlan 3;vlan 2;name a")]
    [InlineData("vlan 2 to 5;undo vlan 3 to 9", "vlan 2")]
    [InlineData("vlan 2;port g1/0/1 to GigabitEthernet 1/0/2 g 2/0/1;name a",
        "vlan 2;name a;int g1/0/1;port access vlan 2;int g1/0/2;port access vlan 2;int g2/0/1;port access vlan 2")]
    [InlineData("vlan 2;port g1/0/1;vlan 3;port g1/0/2;undo port g1/0/1 g1/0/2", "vlan 2 to 3;int g1/0/1;port access vlan 2;int g1/0/2")]
    public void A_shorthand_means_the_lines_that_it_stands_for(string typed, string meaning) =>
        Assert.Equal(new Session(["sys", .. meaning.Split(';')]).Running.Text, new Session(["sys", .. typed.Split(';')]).Running.Text);

    [Theory]
    [InlineData("vlan 4095", "Wrong parameter")]
    [InlineData("vlan 9 to 8", "ends before it starts")]
    [InlineData("interface vlan 0", "Wrong parameter")]
    [InlineData("interface Vlan7;undo vlan 7", "Vlan-interface7 needs VLAN 7 to exist")]
    [InlineData("int g1/0/1;port access vlan 7", "GigabitEthernet1/0/1 needs VLAN 7 to exist")]
    [InlineData("int g1/0/1;port trunk permit vlan 2", "needs 'port link-type trunk'")]
    [InlineData($"int g1/0/1;{Trunk};port hybrid pvid vlan 2", "needs 'port link-type hybrid'")]
    [InlineData($"int g1/0/2;{Trunk};vlan 2;port g1/0/1 to g1/0/3",
        "GigabitEthernet1/0/2 has a setting that needs 'port link-type access'")]
    [InlineData($"int g1/0/1;ip address 10.0.0.1 8;{Trunk}", "not a port in bridge mode")]
    [InlineData($"int vlan 1;{Trunk}", "not a port in bridge mode")]
    [InlineData($"int g1/0/1;{Trunk};port trunk permit vlan 5 to 4", "Wrong parameter")]
    [InlineData($"int g1/0/1;{Trunk};port trunk permit vlan 5 to", "Incomplete command")]
    [InlineData($"int g1/0/1;{Trunk};port trunk permit vlan 1 2 3 4 5 6 7 8 9 10 11", "Wrong parameter")]
    [InlineData("vlan 2;port g1/0/1 to g2/0/1", "Wrong parameter")]
    [InlineData("vlan 2;port g1/0/1 to g1/0/60000", "Wrong parameter")]
    [InlineData("vlan 2;port loop0", "Wrong parameter")]
    [InlineData("display mac-address 1-2-3-4", "Wrong parameter")]
    public void A_line_that_cannot_stand_is_refused_with_its_reason(string typed, string reason)
    {
        var lines = typed.Split(';');
        var session = new Session(["sys", .. lines[..^1]]);

        Assert.Contains(reason, session.Type(lines[^1]).Output);
        Assert.Null(session.Last.Changed);
    }

    [Fact]
    public void A_file_names_the_line_that_goes_past_the_limit_on_vlan_interfaces()
    {
        var interfaces = string.Concat(Enumerable.Range(1, 1025).Select(n => $"interface Vlan{n}\n"));

        var file = ConfigurationFile.Read($"vlan 2 to 1025\n{interfaces}");

        Assert.Equal(new(1026, "'interface Vlan1025': A chassis has at most 1024 Vlan-interfaces."), Assert.Single(file.Errors));
    }

    [Theory]
    [InlineData("display vlan", " Total VLANs: 5| The VLANs include:| 1(default), 2-4, 9")]
    [InlineData("display vlan 3 to 4",
        " VLAN ID: 3| VLAN type: Static| Route interface: Configured| IPv4 address: 10.0.3.1/24| Description: VLAN 0003|"
        + " Name: video| Tagged ports:|    GigabitEthernet1/0/1| Untagged ports:|    GigabitEthernet1/0/2|| VLAN ID: 4|")]
    [InlineData("display vlan brief", "3         video                            GE1/0/1  GE1/0/2|4         VLAN 0004|")]
    [InlineData("display vlan 5", "No such VLAN exists.")]
    [InlineData("display interface g1/0/1", "PVID: 1|Port link-type: Trunk| Tagged VLANs:   2-3| Untagged VLANs: 1(default)")]
    [InlineData("display interface brief", "Vlan3                DOWN DOWN     10.0.3.1")]
    [InlineData("display interface brief", "GE1/0/1              DOWN T    1|GE1/0/2              DOWN A    3")]
    public void The_displays_show_vlans_and_their_ports(string command, string shown)
    {
        var session = new Session(
            "sys", "vlan 2 to 4", "vlan 9", "vlan 3", "name video", "port g1/0/2", "int vlan 3", "ip address 10.0.3.1 24",
            "int g1/0/1", Trunk, "port trunk permit vlan 2 3 7");

        Assert.Contains(shown, session.Type(command).Output.Replace('\n', '|'));
    }
}
