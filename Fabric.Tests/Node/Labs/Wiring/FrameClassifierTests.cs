using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Packets;

namespace Fabric.Tests.Node.Labs.Wiring;

public class FrameClassifierTests
{
    private const string Group1 = "01000020ef010101", Group2 = "01000020ef010102", Source = "010004200a000001", Router = "01000a000002";

    // Laid out from RFC 2236, 9776, 7761, 3973, 5015 and 5059. The checksum is filled in.
    [Theory]
    [InlineData(2, "11640000 00000000", "query 0.0.0.0")]
    [InlineData(2, "110a0000 ef010101", "query 239.1.1.1")]
    [InlineData(2, "12000000 ef010101", "report 239.1.1.1")]
    [InlineData(2, "17000000 ef010101", "leave 239.1.1.1")]
    [InlineData(2, "22000000 00000002 03000000ef010101 04000000ef010102", "report 239.1.1.1 239.1.1.2")]
    [InlineData(2, "22000000 00000002 03000000ef010101", "")]
    [InlineData(103, "20000000 000100020069", "pim-hello")]
    [InlineData(103, "21000000 40000000 45000014 00000000 00670000 0a000001 ef010101", "pim-register 239.1.1.1")]
    [InlineData(103, $"22000000 {Group1} {Router}", "pim-register-stop 239.1.1.1")]
    [InlineData(103, $"23000000 {Router} 000100d2 {Group1} 00010000 {Source}", "pim-join 239.1.1.1")]
    [InlineData(103, $"23000000 {Router} 000200d2 {Group1} 00010000 {Source} {Group2} 00000001 {Source}",
        "pim-join 239.1.1.1, pim-prune 239.1.1.2")]
    [InlineData(103, $"24000000 00011e40 {Router} {Group1} 01010000 {Router} 0096c000 {Group2} 00000000",
        "pim-bootstrap 239.1.1.1 239.1.1.2")]
    [InlineData(103, $"25000000 {Group2} {Router} 0000000a 00000001", "pim-assert 239.1.1.2")]
    [InlineData(103, $"26000000 {Router} 00010000 {Group1} 00010000 {Source}", "pim-graft 239.1.1.1")]
    [InlineData(103, $"27000000 {Router} 00010000 {Group1} 00010000 {Source}", "")]
    [InlineData(103, $"29000000 {Group1} {Router} {Router} 0000000a 00000001 1810003c", "pim-state-refresh 239.1.1.1")]
    [InlineData(103, $"2a100000 {Router} 0000000a 00000001", "pim-df")]
    public void A_control_message_counts_under_its_name_and_its_groups(byte protocol, string hex, string expected) =>
        Assert.Equal(expected, Describe(Datagram.Checksummed(
            Address.Parse("10.0.0.1"), Address.Parse("224.0.0.13"), (IpProtocol)protocol, Bytes(hex))));

    [Theory]
    [InlineData(17, "ff1e::1", "13891389 00080000", "data FF1E::1")]
    [InlineData(17, "2001:db8::2", "c0000ec8 00080000", "")]
    [InlineData(17, "ff1e::1", "c00012b5 00080000", "")]
    [InlineData(47, "ff1e::1", "00000800", "gre FF1E::1")]
    public void Data_is_the_hosts_multicast_and_a_tunnel_goes_by_its_outer_header(byte protocol, string to, string hex, string expected) =>
        Assert.Equal(expected, Describe(new(Address.Parse("2001:db8::1"), Address.Parse(to), (IpProtocol)protocol, Bytes(hex))));

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    private static string Describe(Datagram packet) =>
        string.Join(", ", FrameClassifier.Classify(packet)
            .Select(seen => $"{seen.Message.Word} {string.Join(' ', seen.Groups)}".TrimEnd()));
}
