using System.Buffers.Binary;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp;

/// <summary>Route targets (RFC 4360, 4) and the connector (RFC 6037, 5.2.1), among the attributes that are passed on whole.</summary>
internal static class VpnAttributes
{
    private const byte RouteTarget = 2, ConnectsByIPv4 = 1;
    private const ulong Value = (1UL << 48) - 1;

    extension(PathAttributes path)
    {
        public IEnumerable<VpnTag> Targets => Communities(path).Where(IsTarget)
            .Select(each => new VpnTag((ulong)each[0] << 48 | BinaryPrimitives.ReadUInt64BigEndian(each) & Value));

        /// <summary>The address that the route's PE has in the multicast domain. Some routers put a distinguisher before it.</summary>
        public Address? Connector => ValueOf(path, AttributeType.Connector) is [0, ConnectsByIPv4, ..] and { Count: 6 or 14 } value
            && Address.Read(value.Span[^4..]) is { IsUnicast: true } pe ? pe : null;

        /// <summary>With these in place of any that it had, so that a customer cannot choose where its routes go.</summary>
        public PathAttributes For(ValueList<VpnTag> targets, Address? connector)
        {
            var communities = new PacketWriter();
            foreach (var target in targets)
            {
                communities.Byte(target.Type).Byte(RouteTarget).UInt16((ushort)(target.Bits >> 32)).UInt32((uint)target.Bits);
            }

            foreach (var other in Communities(path).Where(each => !IsTarget(each))) communities.Bytes(other);
            var tunnel = connector is { } pe ? new PacketWriter().UInt16(ConnectsByIPv4).Address(pe) : new();
            return With(With(path, AttributeType.ExtendedCommunities, communities.ToArray()), AttributeType.Connector, tunnel.ToArray());
        }
    }

    private static bool IsTarget(byte[] community) => community is [<= 2, RouteTarget, ..];

    private static IEnumerable<byte[]> Communities(PathAttributes path) => ValueOf(path, AttributeType.ExtendedCommunities).Chunk(8);

    private static ValueList<byte> ValueOf(PathAttributes path, AttributeType type) =>
        path.Others.FirstOrDefault(other => other.Type == (byte)type).Value;

    private static PathAttributes With(PathAttributes path, AttributeType type, byte[] value)
    {
        var rest = path.Others.Where(other => other.Type != (byte)type);
        var all = value is [] ? rest : rest.Append(new(Attributes.FlagsOf(type), (byte)type, new(value)));
        return path with { Others = [.. all.OrderBy(other => other.Type)] };
    }
}
