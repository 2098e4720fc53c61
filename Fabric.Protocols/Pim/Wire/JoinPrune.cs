using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 7761, 4.9.5. Every router on the link hears it, and it is meant for <paramref name="Upstream"/>.</summary>
internal sealed record JoinPrune(Address Upstream, TimeSpan Holdtime, ValueList<GroupSet> Groups) : PimMessage(PimType.JoinPrune)
{
    public const int MaxGroups = byte.MaxValue;

    public static int HeaderLength(Family family) => 10 + family.AddressBytes;

    public static int GroupLength(Family family) => 8 + family.AddressBytes;

    public static int SourceLength(Family family) => 4 + family.AddressBytes;

    public static int VectorLength(Family family) => 4 + family.AddressBytes;

    public static JoinPrune Read(ref PacketReader reader, Family family)
    {
        var upstream = reader.EncodedRouter(family);
        reader.Byte();
        var (count, holdtime) = (reader.Byte(), reader.Holdtime());
        var groups = reader.ArrayOf<GroupSet>(count, GroupLength(family));
        for (var i = 0; i < groups.Length; i++)
        {
            var (group, joins, prunes) = (reader.EncodedPrefix(family).Prefix, reader.UInt16(), reader.UInt16());
            groups[i] = new(group, ReadSources(ref reader, family, joins), ReadSources(ref reader, family, prunes));
        }

        return new(upstream, holdtime, new(groups));
    }

    public Datagram From(Address source) => Seal(source, Write(Begin(256)));

    /// <summary>All but the header, which is all that Grafts and their acknowledgements differ in.</summary>
    public PacketWriter Write(PacketWriter writer)
    {
        writer.EncodedUnicast(Upstream).Byte(0).Byte(Groups.Count).Holdtime(Holdtime);
        foreach (var (group, joins, prunes) in Groups)
        {
            writer.EncodedPrefix(group, 0).UInt16(joins.Count).UInt16(prunes.Count);
            foreach (var join in joins) writer.EncodedSource(join);
            foreach (var prune in prunes) writer.EncodedSource(prune);
        }

        return writer;
    }

    private static ValueList<TreeSource> ReadSources(ref PacketReader reader, Family family, int count)
    {
        var sources = reader.ArrayOf<TreeSource>(count, SourceLength(family));
        for (var i = 0; i < sources.Length; i++) sources[i] = reader.EncodedSource(family);
        return new(sources);
    }
}

internal readonly record struct GroupSet(Prefix Group, ValueList<TreeSource> Joins, ValueList<TreeSource> Prunes);

internal readonly record struct TreeSource(Address Address, SourceBits Flags = SourceBits.Sparse)
{
    /// <summary>The router that the Join is to head for, where there may be no route to the source (RFC 5496).</summary>
    public Address? Vector { get; init; }

    /// <summary>Whether the vector is written without its family and encoding.</summary>
    public bool IsVectorBare { get; init; }

    /// <summary>An (S,G), and neither a (*,G) nor an (S,G,rpt).</summary>
    public bool IsSourceTree => (Flags & (SourceBits.Wildcard | SourceBits.RpTree)) == 0;
}

[Flags]
internal enum SourceBits : byte
{
    None = 0,
    RpTree = 1,
    Wildcard = 2,
    Sparse = 4,
}
