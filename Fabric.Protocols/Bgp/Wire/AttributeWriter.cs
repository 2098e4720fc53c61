using Fabric.Protocols.Packets;
using static Fabric.Protocols.Bgp.Wire.Attributes;

namespace Fabric.Protocols.Bgp.Wire;

internal static class AttributeWriter
{
    /// <summary>In the order of their types. For a peer with two-byte AS numbers the wider ones go in attributes of their own.</summary>
    public static byte[] Write(PathAttributes path, bool hasFourByteAs, bool withNextHop)
    {
        var all = new List<OpaqueAttribute>();
        Add(AttributeType.Origin, new PacketWriter().Byte((byte)path.Origin));
        Add(AttributeType.AsPath, Write(path.AsPath, hasFourByteAs));
        if (withNextHop) Add(AttributeType.NextHop, new PacketWriter().Address(path.NextHop));
        if (path.Med is { } med) Add(AttributeType.Med, new PacketWriter().UInt32(med));
        if (path.LocalPreference is { } preference) Add(AttributeType.LocalPreference, new PacketWriter().UInt32(preference));
        if (path.Originator is { } originator) Add(AttributeType.Originator, new PacketWriter().Address(originator));
        if (path.Clusters.Count > 0) Add(AttributeType.Clusters, new PacketWriter().Addresses(path.Clusters));
        if (!hasFourByteAs && path.AsPath.Segments.Any(segment => segment.Numbers.Any(number => number > ushort.MaxValue)))
        {
            Add(AttributeType.As4Path, Write(path.AsPath, isWide: true));
        }

        foreach (var other in path.Others)
        {
            if (hasFourByteAs || other.Type != (byte)AttributeType.Aggregator)
            {
                all.Add(other);
                continue;
            }

            var number = new PacketReader(other.Value.Span).UInt32();
            all.Add(other with { Value = new(new PacketWriter().UInt16(Open.InTwoBytes(number)).Bytes(other.Value.Span[4..]).ToArray()) });
            if (number > ushort.MaxValue) Add(AttributeType.As4Aggregator, new PacketWriter().Bytes(other.Value.Span));
        }

        return [.. all.OrderBy(each => each.Type).SelectMany(Wrap)];

        void Add(AttributeType type, PacketWriter value) => all.Add(new(FlagsOf(type), (byte)type, new(value.ToArray())));
    }

    public static byte[] Wrap(OpaqueAttribute attribute) => attribute.Value.Count is var length && length > byte.MaxValue
        ? [(byte)(attribute.Flags | ExtendedLength), attribute.Type, (byte)(length >> 8), (byte)length, .. attribute.Value.Span]
        : [attribute.Flags, attribute.Type, (byte)length, .. attribute.Value.Span];

    private static PacketWriter Write(AsPath path, bool isWide)
    {
        var writer = new PacketWriter();
        foreach (var (isSet, numbers) in path.Segments)
        {
            writer.Byte(isSet ? AsSet : AsSequence).Byte(numbers.Count);
            foreach (var number in numbers) _ = isWide ? writer.UInt32(number) : writer.UInt16(Open.InTwoBytes(number));
        }

        return writer;
    }
}
