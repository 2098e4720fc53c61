using System.Net;

namespace Fabric.Tests.Protocols.Addressing;

public sealed class AddressTests
{
    [Theory]
    [InlineData("10.0.0.1", "10.0.0.1")]
    [InlineData("010.0.0.1", "10.0.0.1")]
    [InlineData("2001:0db8:0:0:0:0:0:a", "2001:DB8::A")]
    [InlineData("::", "::")]
    [InlineData("", null)]
    [InlineData("10.1", null)]
    [InlineData("10.0.0.1.", null)]
    [InlineData("10.0.0.256", null)]
    [InlineData("10.0.0.+1", null)]
    [InlineData("0x0a.0.0.1", null)]
    [InlineData("::ffff:10.0.0.1", null)]
    [InlineData("fe80::1%1", null)]
    [InlineData("[::1]", null)]
    [InlineData("2001:db8::/32", null)]
    [InlineData("1::2::3", null)]
    public void Only_plain_addresses_are_read(string text, string? shown) =>
        Assert.Equal(shown, Address.TryParse(text, out var address) ? $"{address}" : null);

    [Theory]
    [InlineData("0.0.0.0 ::", "any")]
    [InlineData("0.0.0.1 127.0.0.1 240.0.0.1 255.255.255.255 ::1", "")]
    [InlineData("1.0.0.0 223.255.255.255 2001:db8::1 fec0::1", "unicast")]
    [InlineData("fe80::1 febf::1", "unicast link-local")]
    [InlineData("224.0.0.0 224.0.0.255 ff01::1 ff02::d ff12::1", "multicast")]
    [InlineData("224.0.1.0 231.255.255.255 233.0.0.0 239.255.255.255 ff03::1 ff3e:40:2001:db8::1 ff7e::1", "multicast routable")]
    [InlineData("232.0.0.0 232.255.255.255 ff35::1 ff3e::8000:1", "multicast routable source-specific")]
    public void An_address_knows_its_kind(string addresses, string kinds) => Assert.All(addresses.Split(' ').Select(Address.Parse), a =>
    {
        (bool Is, string Name)[] all =
        [
            (a.IsAny, "any"), (a.IsUnicast, "unicast"), (a.IsLinkLocal, "link-local"),
            (a.IsMulticast, "multicast"), (a.IsRoutableGroup, "routable"), (a.IsSourceSpecific, "source-specific"),
        ];
        Assert.Equal(kinds, string.Join(' ', all.Where(kind => kind.Is).Select(kind => kind.Name)));
    });

    [Theory]
    [InlineData(4)]
    [InlineData(16)]
    public void Order_and_containment_agree_with_the_bytes_and_with_the_framework(int size)
    {
        var random = new Random(size);
        for (var i = 0; i < 3000; i++)
        {
            var first = new byte[size];
            random.NextBytes(first);
            var second = first.ToArray();
            second[random.Next(size)] ^= (byte)(1 << random.Next(8));
            var (a, b, length) = (Address.Read(first), Address.Read(second), random.Next(size * 8 + 1));
            Assert.Equal(a, Address.Parse($"{new IPAddress(first)}"));
            Assert.Equal(first.AsSpan().SequenceCompareTo(second) < 0, a < b);

            var prefix = new Prefix(a, length);
            var isInside = new IPNetwork(prefix.Network.Address.ToIPAddress(), length).Contains(new(second));
            Assert.Equal((isInside, isInside), (prefix.Contains(b), prefix.Network.Address <= b && b <= prefix.Last));
        }
    }

    [Theory]
    [InlineData("10.1.2.3/20", "10.1.0.0/20 10.1.15.255")]
    [InlineData("10.1.2.3/0", "0.0.0.0/0 255.255.255.255")]
    [InlineData("10.1.2.3/32", "10.1.2.3/32 10.1.2.3")]
    [InlineData("2001:db8::1/63", "2001:DB8::/63 2001:DB8:0:1:FFFF:FFFF:FFFF:FFFF")]
    [InlineData("10.1.2.3/33", null)]
    [InlineData("::/129", null)]
    [InlineData("10.1.2.3/", null)]
    [InlineData("10.1.2.3", null)]
    public void A_prefix_has_a_network_and_a_last_address(string text, string? range) =>
        Assert.Equal(range, Prefix.TryParse(text, out var prefix) ? $"{prefix.Network} {prefix.Last}" : null);

    [Theory]
    [InlineData("::/0", "10.0.0.1")]
    [InlineData("0.0.0.0/0", "::1")]
    public void No_prefix_contains_an_address_of_the_other_family(string prefix, string address) =>
        Assert.False(Prefix.Parse(prefix).Contains(Address.Parse(address)));

    /// <summary>The example of RFC 2464, section 4.</summary>
    [Fact]
    public void A_MAC_address_gives_a_link_local_one() =>
        Assert.Equal(Address.Parse("fe80::3656:78ff:fe9a:bcde"), new MacAddress(0x3456_789A_BCDE).LinkLocal);

    [Theory]
    [InlineData("g1/0/1", "GigabitEthernet1/0/1 GE1/0/1")]
    [InlineData("XGE 127/15/65535", "Ten-GigabitEthernet127/15/65535 XGE127/15/65535")]
    [InlineData("tw0/0/0", "Twenty-FiveGigE0/0/0 WGE0/0/0")]
    [InlineData("loopback 0", "LoopBack0 Loop0")]
    [InlineData("g128/0/1", null)]
    [InlineData("g1/16/1", null)]
    [InlineData("g1/0/65536", null)]
    [InlineData("g1/0", null)]
    [InlineData("loop1024", null)]
    [InlineData("1/0/1", null)]
    public void An_interface_name_is_read_in_any_short_form_and_within_its_ranges(string text, string? shown) =>
        Assert.Equal(shown, InterfaceName.TryParse(text, out var name) ? $"{name} {name.Brief}" : null);
}
