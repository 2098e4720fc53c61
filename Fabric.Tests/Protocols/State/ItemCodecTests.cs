using Fabric.Protocols.Chassis;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Routing;
using Fabric.Tests.Support;

namespace Fabric.Tests.Protocols.State;

public class ItemCodecTests
{
    private static readonly Change[] Everything = [.. Samples.Types.Select((type, index) => new Change(Samples.Of(type), index % 2 == 0))];

    [Fact]
    public void Every_field_of_every_item_comes_back() =>
        Assert.All(Everything, change => Assert.Equal([change], ItemCodec.Decode(ItemCodec.Encode([change]))));

    [Fact]
    public void Each_kind_has_one_type() => Assert.Equal(
        Enum.GetValues<ItemKind>().Order(), Everything.Select(change => change.Item.Key.Kind).Append(ItemKind.Packet).Order());

    [Fact]
    public void A_packet_comes_back()
    {
        var (sender, allRouters) = (Address.Parse("fe80::1"), Address.Parse("ff02::d"));
        var datagram = new Datagram(sender, allRouters, IpProtocol.Pim, new byte[] { 1, 2 }) { Ttl = 9, Dscp = 7 };
        var packet = new Packet(InterfaceName.RegisterTunnel, Protocol.Pim6, datagram, 5, Counter.BootstrapSent);
        var read = (Packet)ItemCodec.Decode(ItemCodec.Encode([new(packet)])).Single().Item;
        Assert.Equal([1, 2], read.Datagram.Payload.ToArray());
        Assert.Equal(packet, read with { Datagram = read.Datagram with { Payload = datagram.Payload } });
    }

    [Fact]
    public void Bytes_cut_short_anywhere_are_refused()
    {
        var bytes = ItemCodec.Encode(Everything);
        for (var length = 0; length < bytes.Length; length++) Assert.Throws<InvalidDataException>(() => ItemCodec.Decode(bytes[..length]));
    }

    [Theory]
    [InlineData("02 00")]
    [InlineData("01 01 ff 00 00")]
    public void A_newer_format_and_an_unknown_kind_are_refused(string hex) =>
        Assert.Throws<InvalidDataException>(() => ItemCodec.Decode(Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal))));

    [Fact]
    public void A_field_that_a_later_release_has_added_is_passed_over() =>
        Assert.Equal([new(new StewardFact(3))], ItemCodec.Decode([1, 1, (byte)ItemKind.Steward, 0, 3, 3, 0xAA, 0xBB]));

    /// <summary>The file has a fact of each kind as journals hold it. Its lines never change. A new kind or field adds one.</summary>
    [Fact]
    public void What_format_1_has_stored_still_reads()
    {
        var stored = File.ReadAllLines(Repository.PathOf("Fabric.Tests", "Protocols", "State", "format-1.txt"))
            .Select(line => line.Split(' '))
            .ToLookup(line => line[0], line => ItemCodec.Decode(Convert.FromHexString(line[1])).Single().Item);
        var route = (KernelRouteFact)Samples.Of(typeof(KernelRouteFact));
        var port = (PortFact)Samples.Of(typeof(PortFact));
        Fact[] earlier =
        [
            route with { Origin = RouteOrigin.MulticastStatic, Weights = [] }, port with { FarDevice = 0 },
            (GroupFact)Samples.Of(typeof(GroupFact)) with { MappedUntil = default },
            (FlowFact)Samples.Of(typeof(FlowFact)) with { Kbps = 0 },
            (RegisteredFact)Samples.Of(typeof(RegisteredFact)) with { Kbps = 0 },
        ];
        Assert.All(Everything.Select(change => change.Item).OfType<Fact>().Concat(earlier), fact => Assert.True(
            stored[$"{fact.Key.Kind}"].Contains(fact), $"{fact.Key.Kind} {Convert.ToHexString(ItemCodec.Encode([new(fact)]))}"));
    }
}
