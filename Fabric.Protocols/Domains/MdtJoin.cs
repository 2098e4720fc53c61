using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Domains;

/// <summary>The switchover message: a customer's stream, and the public group that is to carry it (RFC 6037, 7.1 to 7.4).</summary>
internal readonly record struct MdtJoin(Channel Stream, Address Group)
{
    public const int Port = 3232;

    private const int Head = 4;

    public static bool IsIn(Datagram datagram) => datagram.Protocol is IpProtocol.Udp
        && datagram.Destination == WellKnown.AllPimRouters[datagram.Family] && Udp.PortsOf(datagram).Destination == Port;

    /// <summary>A TLV of another type is passed over.</summary>
    public static Parsed<List<MdtJoin>> Parse(Datagram datagram)
    {
        var family = datagram.Family;
        var reader = Udp.Open(datagram);
        List<MdtJoin> joins = [];
        while (reader.Remaining > 0)
        {
            var (type, length, _) = (reader.Byte(), reader.UInt16(), reader.Byte());
            if (type == TypeOf(family) ? length != LengthOf(family) : length < Head) reader.Fail("a TLV's length is wrong");
            else if (type != TypeOf(family)) reader.Bytes(length - Head);
            else joins.Add(new(new(reader.Address(family), reader.Address(family)), reader.Address(Family.IPv4)));
        }

        if (!joins.TrueForAll(join => join.Stream.Source.IsUnicast && join.Stream.Group.IsRoutableGroup && join.Group.IsRoutableGroup))
            reader.Fail("a source or a group is none");
        return reader.Fault is { } fault ? new Malformed(fault, reader.Counter) : joins;
    }

    /// <summary>As few packets as hold these.</summary>
    public static IEnumerable<Datagram> From(Address source, IEnumerable<MdtJoin> joins, int mtu)
    {
        var family = source.Family;
        foreach (var some in joins.Chunk((mtu - Datagram.HeaderLength(family, routerAlert: false) - Udp.HeaderLength) / LengthOf(family)))
        {
            var writer = new PacketWriter(some.Length * LengthOf(family));
            foreach (var (stream, group) in some)
                writer.Byte(TypeOf(family)).UInt16(LengthOf(family)).Byte(0).Address(stream.Source).Address(stream.Group).Address(group);
            yield return Udp.Seal(source, Port, WellKnown.AllPimRouters[family], Port, writer.ToArray());
        }
    }

    private static int TypeOf(Family family) => family.Pick(1, 4);

    private static int LengthOf(Family family) => Head + 2 * family.AddressBytes + Family.IPv4.AddressBytes;
}
