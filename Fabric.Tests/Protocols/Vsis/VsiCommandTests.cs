using Fabric.Protocols.Commands;
using Fabric.Protocols.Vlans;

namespace Fabric.Tests.Protocols.Vsis;

public sealed class VsiCommandTests
{
    [Theory]
    [InlineData("vsi a; vxlan 1; vsi b; vxlan 1", "VXLAN 1 cannot belong to both VSI a and VSI b.")]
    [InlineData("vsi a; vxlan 1; quit; vxlan 2", "The VSI has 'vxlan 1' already.")]
    [InlineData("interface tunnel 1; vsi a; vxlan 1; tunnel 1", "Tunnel1 is not in mode vxlan")]
    [InlineData("interface tunnel 1 mode vxlan; ip address 10.0.0.1 24", "Tunnel1 is a VXLAN tunnel")]
    [InlineData("interface tunnel 1 mode vxlan; pim sm", "Tunnel1 is a VXLAN tunnel")]
    [InlineData("interface tunnel 1 mode vxlan; port link-type trunk", "Tunnel1 is not a port in bridge mode")]
    [InlineData("ip vpn-instance a; interface tunnel 1 mode vxlan; ip binding vpn-instance a", "VXLAN only bridges.")]
    [InlineData("interface loop0; service-instance 1", "This is for a port or an aggregate.")]
    [InlineData("interface g1/0/1; ip address 10.0.0.1 24; service-instance 1", "is not in bridge mode")]
    [InlineData("interface g1/0/1; service-instance 1; encap s-vid 2; service-instance 2; encap s-vid 2", "have the same encapsulation")]
    [InlineData(
        "interface g1/0/1; service-instance 1; encap tagged; xconnect vsi a; service-instance 2; encap default; xconnect vsi a",
        "one of them needs an s-vid")]
    public void The_last_line_is_refused_with_the_reason(string lines, string reason)
    {
        var error = Assert.Single(Read(lines).Errors);
        Assert.Equal(lines.Split(';').Length, error.Line);
        Assert.Contains(reason, error.Message);
    }

    [Fact]
    public void A_name_whose_index_is_taken_is_refused()
    {
        var twins = Enumerable.Range(0, 100_000).Select(n => $"tenant{n:x}-{n}").GroupBy(InterfaceName.OfVsi)
            .First(same => same.Count() > 1);
        Assert.Contains("the same index", Assert.Single(Read($"vsi {twins.First()}; vsi {twins.Last()}").Errors).Message);
    }

    [Theory]
    [InlineData("s-vid 2", new[] { 1, 3 })]
    [InlineData("untagged", new[] { 2, 3 })]
    [InlineData("tagged", new[] { 1 })]
    [InlineData("default", new int[0])]
    public void A_port_leaves_the_VLANs_whose_frames_a_service_instance_takes(string encapsulation, int[] left)
    {
        var port = InterfaceName.Parse("GE1/0/1");
        var settings = Read(
            $"vlan 2 to 3; interface {port}; port link-type trunk; port trunk permit vlan all; service-instance 1; encap {encapsulation}")
            .Configuration.Settings;
        Assert.Equal(left, settings.Bridge.VlansOf(port).Select(each => each.Vlan));
        Assert.Equal(left, Enumerable.Range(1, 3).Where(vlan => settings.AttachmentOf(port, vlan) is not null));
    }

    private static ConfigurationFile Read(string lines) => ConfigurationFile.Read(lines.Replace(';', '\n'));
}
