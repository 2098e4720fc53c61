using Fabric.Protocols.Policies;

namespace Fabric.Protocols.Bgp;

/// <summary>How a route came into BGP. The lowest is preferred.</summary>
internal enum PathOrigin : byte
{
    Igp = 0,
    Egp = 1,
    Incomplete = 2,
}

/// <summary>What is said of a route (RFC 4271, 5). All routes of one Update share one.</summary>
internal sealed record PathAttributes(PathOrigin Origin, AsPath AsPath, Address NextHop)
{
    public uint? Med { get; init; }

    public uint? LocalPreference { get; init; }

    /// <summary>The router that brought a reflected route into this AS (RFC 4456, 8).</summary>
    public Address? Originator { get; init; }

    /// <summary>The clusters that have reflected it, the last one first.</summary>
    public ValueList<Address> Clusters { get; init; }

    /// <summary>The transitive attributes that are passed on unread, by type. An AGGREGATOR is in its four-byte form.</summary>
    public ValueList<OpaqueAttribute> Others { get; init; }

    /// <summary>What the next hop knows a VPN route by. On the wire it stands with the destination.</summary>
    public int? Label { get; init; }

    public static PathAttributes Read(Unpacker from) => new(
        (PathOrigin)from.Byte(), new(from.List(each => new AsSegment(each.Flag(), each.List(number => (uint)number.Number())))),
            from.Address())
    {
        Med = (uint?)from.Optional(),
        LocalPreference = (uint?)from.Optional(),
        Originator = from.Flag() ? from.Address() : null,
        Clusters = from.List(each => each.Address()),
        Others = from.List(each => new OpaqueAttribute(each.Byte(), each.Byte(), new(each.Bytes()))),
        Label = from.HasMore ? (int?)from.Optional() : null,
    };

    /// <summary>NO_ADVERTISE keeps it from all peers, and the two NO_EXPORTs from other ASes (RFC 1997).</summary>
    public bool IsKeptFrom(bool isExternal) => Others.Count > 0 && Others.Where(other => other.Type == (byte)Wire.AttributeType.Communities)
        .SelectMany(other => other.Value.Chunk(4))
        .Any(each => each is [0xFF, 0xFF, 0xFF, 2] || isExternal && each is [0xFF, 0xFF, 0xFF, 1 or 3]);

    /// <summary>As a route policy's <c>apply</c> clauses leave them.</summary>
    public PathAttributes With(RouteChanges changes) => changes == RouteChanges.None ? this : this with
    {
        AsPath = AsPath.After(changes.Prepended),
        Med = changes.Cost ?? Med,
        LocalPreference = changes.LocalPreference ?? LocalPreference,
    };

    /// <summary>These come last in an item, so that a new one can be read only if it is there.</summary>
    public void Write(Packer packer)
    {
        packer.Byte((byte)Origin)
            .List(AsPath.Segments, (each, segment) => each.Flag(segment.IsSet).List(segment.Numbers, (to, number) => to.Number(number)))
            .Address(NextHop).Optional(Med).Optional(LocalPreference).Flag(Originator is not null);
        if (Originator is { } originator) packer.Address(originator);
        packer.List(Clusters, (each, cluster) => each.Address(cluster))
            .List(Others, (each, other) => each.Byte(other.Flags).Byte(other.Type).Bytes(other.Value.Span)).Optional(Label);
    }
}

internal readonly record struct OpaqueAttribute(byte Flags, byte Type, ValueList<byte> Value);
