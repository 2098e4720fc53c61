using Fabric.Protocols.Packets;
using static Fabric.Protocols.Bgp.Wire.Attributes;

namespace Fabric.Protocols.Bgp.Wire;

/// <summary>Reads the attributes of one Update, with the checks of RFC 4271, 6.3 and the remedies of RFC 7606.</summary>
internal sealed class AttributeReader(Dialect dialect)
{
    private readonly HashSet<AttributeType> seen = [];
    private readonly List<OpaqueAttribute> others = [];
    private AsPath? as4Path;
    private ValueList<byte> as4Aggregator;

    public PathAttributes Path { get; private set; } = new(default, default, Address.Any(Family.IPv4));

    public (Address NextHop, ValueList<Nlri> Destinations) Reach { get; private set; }

    /// <summary>One for each destination of <see cref="Reach"/>; or none, in a family without labels.</summary>
    public List<int> Labels { get; } = [];

    public ValueList<Nlri> Unreach { get; private set; }

    public bool HasReach => seen.Contains(AttributeType.Reach);

    /// <summary>The first fault for which the Update's routes count as withdrawn.</summary>
    public Fault? Malformation { get; private set; }

    /// <summary>An attribute that was faulty or repeated, and that the routes can do without.</summary>
    public AttributeType? Discarded { get; private set; }

    /// <summary>Why the session must end, if it must.</summary>
    public Fault? Read(ReadOnlySpan<byte> bytes)
    {
        for (var reader = new PacketReader(bytes); reader.Remaining > 0;)
        {
            var start = bytes.Length - reader.Remaining;
            var (flags, type) = (reader.Byte(), (AttributeType)reader.Byte());
            var value = reader.Bytes((flags & ExtendedLength) == 0 ? reader.Byte() : reader.UInt16());
            var (isCut, isRepeated) = (reader.Fault is not null, !seen.Add(type));
            if ((isCut || isRepeated ? BgpError.MalformedAttributeList : Take(flags, type, value)) is not { } error) continue;

            var fault = new Fault(error, $"attribute {type} is {(isCut ? "cut short" : isRepeated ? "repeated" : "faulty")}",
                error is BgpError.MalformedAsPath or BgpError.MalformedAttributeList ? [] : [.. bytes[start..^reader.Remaining]]);
            if (type is AttributeType.Reach or AttributeType.Unreach || error is BgpError.UnknownWellKnownAttribute) return fault;
            if (isCut || !(isRepeated || IsDispensable(type))) Malformation ??= fault;
            else Discarded = type;
        }

        if (!dialect.HasFourByteAs) Widen();
        Path = Path with { Others = [.. others.OrderBy(other => other.Type)] };
        return null;
    }

    /// <summary>The first mandatory attribute that is missing, if any is.</summary>
    public AttributeType? Lacks(bool hasPlainRoutes) => !hasPlainRoutes && Reach.Destinations is [] ? null
        : !seen.Contains(AttributeType.Origin) ? AttributeType.Origin
        : !seen.Contains(AttributeType.AsPath) ? AttributeType.AsPath
        : hasPlainRoutes && !seen.Contains(AttributeType.NextHop) ? AttributeType.NextHop
        : null;

    private static bool IsDispensable(AttributeType type) =>
        type is AttributeType.AtomicAggregate or AttributeType.Aggregator or AttributeType.As4Path or AttributeType.As4Aggregator;

    /// <summary>Null if it is malformed, as it is if it holds AS 0 (RFC 7607).</summary>
    private static AsPath? ReadPath(ReadOnlySpan<byte> value, bool isWide)
    {
        var (segments, size) = (new List<AsSegment>(), isWide ? 4 : 2);
        for (var reader = new PacketReader(value); reader.Remaining > 0;)
        {
            var type = reader.Byte();
            var numbers = reader.ArrayOf<uint>(reader.Byte(), size);
            if (type is not (AsSet or AsSequence) || numbers is []) return null;
            for (var i = 0; i < numbers.Length; i++) numbers[i] = isWide ? reader.UInt32() : reader.UInt16();
            if (numbers.Contains(0u)) return null;
            segments.Add(new(type is AsSet, new(numbers)));
        }

        return new([.. segments]);
    }

    private BgpError? Take(byte flags, AttributeType type, ReadOnlySpan<byte> value)
    {
        if (!Enum.IsDefined(type))
        {
            if ((flags & Optional) == 0) return BgpError.UnknownWellKnownAttribute;
            if ((flags & Transitive) != 0) others.Add(new(Optional | Transitive | Partial, (byte)type, [.. value]));
            return null;
        }

        // These three have a meaning only within the AS that set them.
        if (dialect.IsExternal && type is AttributeType.LocalPreference or AttributeType.Originator or AttributeType.Clusters) return null;
        if ((flags & (Optional | Transitive)) != FlagsOf(type)) return BgpError.BadAttributeFlags;
        var fits = type switch
        {
            AttributeType.Origin => value.Length == 1,
            AttributeType.NextHop or AttributeType.Med or AttributeType.LocalPreference or AttributeType.Originator => value.Length == 4,
            AttributeType.AtomicAggregate => value.IsEmpty,
            AttributeType.Aggregator => value.Length == (dialect.HasFourByteAs ? 8 : 6),
            AttributeType.As4Aggregator => value.Length == 8,
            AttributeType.Clusters or AttributeType.Communities => value.Length > 0 && value.Length % 4 == 0,
            AttributeType.ExtendedCommunities => value.Length > 0 && value.Length % 8 == 0,
            _ => true,
        };
        var partial = FlagsOf(type) is (Optional | Transitive) ? flags & Partial : 0;
        return fits ? TakeKnown((byte)(FlagsOf(type) | partial), type, value) : BgpError.BadAttributeLength;
    }

    private BgpError? TakeKnown(byte flags, AttributeType type, ReadOnlySpan<byte> value)
    {
        var reader = new PacketReader(value);
        switch (type)
        {
            case AttributeType.Origin:
                Path = Path with { Origin = (PathOrigin)value[0] };
                return Enum.IsDefined(Path.Origin) ? null : BgpError.InvalidOrigin;
            case AttributeType.AsPath:
                if (ReadPath(value, dialect.HasFourByteAs) is not { } path) return BgpError.MalformedAsPath;
                Path = Path with { AsPath = path };
                break;
            case AttributeType.NextHop:
                Path = Path with { NextHop = Address.Read(value) };
                break;
            case AttributeType.Med:
                Path = Path with { Med = reader.UInt32() };
                break;
            case AttributeType.LocalPreference:
                Path = Path with { LocalPreference = reader.UInt32() };
                break;
            case AttributeType.Originator:
                Path = Path with { Originator = Address.Read(value) };
                break;
            case AttributeType.Clusters:
                Path = Path with { Clusters = new(reader.Addresses(Family.IPv4, value.Length / 4)) };
                break;
            case AttributeType.Aggregator:
                others.Add(new(flags, (byte)type, dialect.HasFourByteAs ? [.. value] : [0, 0, .. value]));
                break;
            case AttributeType.AtomicAggregate or AttributeType.Communities or AttributeType.ExtendedCommunities or AttributeType.Connector:
                others.Add(new(flags, (byte)type, [.. value]));
                break;
            case AttributeType.As4Path:
                return (as4Path = ReadPath(value, isWide: true)) is null ? BgpError.MalformedAsPath : null;
            case AttributeType.As4Aggregator:
                as4Aggregator = [.. value];
                break;
            default:
                return TakeMultiprotocol(type, ref reader) ? null : BgpError.BadOptionalAttribute;
        }

        return null;
    }

    /// <summary>The routes of a family that is not known are passed over.</summary>
    private bool TakeMultiprotocol(AttributeType type, ref PacketReader reader)
    {
        if (NlriFormat.FamilyOf(reader.UInt16(), reader.Byte()) is not { } family) return reader.Fault is null;
        var nextHop = type is AttributeType.Reach ? NlriFormat.ReadNextHop(reader.Bytes(reader.Byte()), family) : default(Address);
        if (type is AttributeType.Reach) reader.Byte();
        if (nextHop is null || reader.Fault is not null) return false;
        var labels = type is AttributeType.Reach ? Labels : null;
        if (NlriFormat.Read(reader.Bytes(reader.Remaining), family, labels) is not { } all) return false;
        if (type is AttributeType.Reach) Reach = (nextHop.Value, all);
        else Unreach = all;
        return true;
    }

    /// <summary>Puts back the four-byte numbers that a speaker of two-byte ones has carried unread (RFC 6793, 4.2.3).</summary>
    private void Widen()
    {
        var aggregator = others.FindIndex(other => other.Type == (byte)AttributeType.Aggregator);
        if (aggregator >= 0 && as4Aggregator.Count > 0)
        {
            if (new PacketReader(others[aggregator].Value.Span).UInt32() != Open.TransitionAs) return;
            others[aggregator] = others[aggregator] with { Value = as4Aggregator };
        }

        if (as4Path is not { } tail || Path.AsPath.Length - tail.Length is not (>= 0 and var wanted)) return;
        var head = new List<AsSegment>();
        foreach (var segment in Path.AsPath.Segments.TakeWhile(_ => wanted > 0))
        {
            head.Add(segment.IsSet ? segment : segment with { Numbers = [.. segment.Numbers.Take(wanted)] });
            wanted -= segment.IsSet ? 1 : head[^1].Numbers.Count;
        }

        var whole = head.AsEnumerable().Reverse()
            .Aggregate(tail, (rest, each) => each.IsSet ? new([each, .. rest.Segments]) : rest.After(each.Numbers));
        Path = Path with { AsPath = whole };
    }
}
