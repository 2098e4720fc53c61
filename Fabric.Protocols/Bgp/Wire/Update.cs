using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Bgp.Wire;

/// <summary>Routes that share their attributes and their family.</summary>
internal sealed record Announcement(PathAttributes Attributes, ValueList<Nlri> Destinations);

/// <summary>RFC 4271, 4.3. IPv4 unicast routes are in its own fields, and any other family's in the attributes of RFC 4760.</summary>
internal sealed record Update(ValueList<Nlri> Withdrawn, ValueList<Announcement> Announced) : BgpMessage
{
    /// <summary>The room for attributes and destinations, behind the header and the two lengths.</summary>
    private const int Room = MaxLength - HeaderLength - 4;

    /// <summary>MP_REACH_NLRI or MP_UNREACH_NLRI without its destinations, at its longest.</summary>
    private const int MultiprotocolOverhead = 4 + 5 + 32;

    /// <summary>What was wrong with it that the session outlives, and what was done about that (RFC 7606).</summary>
    public string? Flaw { get; init; }

    public static BgpMessage Read(ReadOnlySpan<byte> body, Dialect dialect)
    {
        var reader = new PacketReader(body);
        var withdrawn = NlriFormat.Read(reader.Bytes(reader.UInt16()), BgpFamily.IPv4Unicast);
        var attributeBytes = reader.Bytes(reader.UInt16());
        if (reader.Fault is not null) return new Fault(BgpError.MalformedAttributeList, "the parts of an Update are longer than it is");

        var attributes = new AttributeReader(dialect);
        if (attributes.Read(attributeBytes) is { } fault) return fault;
        if (withdrawn is null || NlriFormat.Read(reader.Bytes(reader.Remaining), BgpFamily.IPv4Unicast) is not { } announced)
        {
            return new Fault(BgpError.InvalidNetwork, "a prefix is too long or cut short");
        }

        var path = attributes.Path;
        var reached = new Announcement(path with { NextHop = attributes.Reach.NextHop }, attributes.Reach.Destinations);
        Announcement[] all = [new(path, announced), .. attributes.Labels is [] ? [reached] : ByLabel(reached, attributes.Labels)];
        var update = new Update([.. withdrawn.Value, .. attributes.Unreach], [.. all.Where(each => each.Destinations.Count > 0)]);

        // With no routes to withdraw, it cannot be told whether they were found (RFC 7606, 5.2).
        return attributes.Malformation is { } malformation
                ? announced is [] && !attributes.HasReach ? malformation : update.AsWithdrawal(malformation.Reason)
            : attributes.Lacks(announced.Count > 0) is { } missing ? update.AsWithdrawal($"it has no {missing} attribute")
            : update.Announced.Any(each => !each.Attributes.NextHop.IsUnicast) ? update.AsWithdrawal("its next hop is not a host's address")
            : update with { Flaw = attributes.Discarded is { } type ? $"attribute {type} is left out" : null };
    }

    /// <summary>The fewest messages that announce these routes; none if their attributes leave no room for one (RFC 4271, 9.2).</summary>
    public static List<byte[]> Announcing(Announcement routes, bool hasFourByteAs)
    {
        var (path, family) = (routes.Attributes, routes.Destinations[0].Family);
        var isPlain = family == BgpFamily.IPv4Unicast;
        var attributes = AttributeWriter.Write(path, hasFourByteAs, withNextHop: isPlain);
        var nextHop = NlriFormat.WriteNextHop(path.NextHop, family);
        var parts = Split(routes.Destinations, path.Label, Room - attributes.Length - (isPlain ? 0 : MultiprotocolOverhead));

        // The routes come first, so that a reader who stumbles over another attribute knows which they are (RFC 7606, 5.1).
        return parts.ConvertAll(some => isPlain ? Frame([], attributes, some) : Frame([], [.. Reach(some), .. attributes], []));

        byte[] Reach(byte[] some) => Multiprotocol(AttributeType.Reach, family, [(byte)nextHop.Length, .. nextHop, 0, .. some]);
    }

    /// <summary>The fewest messages that withdraw these routes of one family.</summary>
    public static List<byte[]> Withdrawing(ValueList<Nlri> destinations) => Split(destinations, label: null, Room - MultiprotocolOverhead)
        .ConvertAll(some => destinations[0].Family is var family && family == BgpFamily.IPv4Unicast
            ? Frame(some, [], [])
            : Frame([], Multiprotocol(AttributeType.Unreach, family, some), []));

    /// <summary>"Treat-as-withdraw" (RFC 7606, 2).</summary>
    public Update AsWithdrawal(string why) =>
        new([.. Withdrawn, .. Announced.SelectMany(each => each.Destinations)], []) { Flaw = $"{why}, so its routes count as withdrawn" };

    private static IEnumerable<Announcement> ByLabel(Announcement routes, List<int> labels) => routes.Destinations.Zip(labels)
        .GroupBy(each => each.Second, each => each.First)
        .Select(alike => new Announcement(routes.Attributes with { Label = alike.Key }, [.. alike]));

    private static byte[] Multiprotocol(AttributeType type, BgpFamily family, ReadOnlySpan<byte> rest) =>
        AttributeWriter.Wrap(new(Attributes.FlagsOf(type), (byte)type, [0, (byte)family.Family, (byte)family.Safi, .. rest]));

    private static byte[] Frame(ReadOnlySpan<byte> withdrawn, ReadOnlySpan<byte> attributes, ReadOnlySpan<byte> announced) => Frame(
        MessageType.Update, new PacketWriter().UInt16(withdrawn.Length).Bytes(withdrawn).UInt16(attributes.Length).Bytes(attributes)
            .Bytes(announced).ToArray());

    private static List<byte[]> Split(ValueList<Nlri> destinations, int? label, int room)
    {
        if (destinations.Max(NlriFormat.LengthOf) > room) return [];
        var (parts, start, used) = (new List<byte[]>(), 0, 0);
        for (var i = 0; i < destinations.Count; used += NlriFormat.LengthOf(destinations[i++]))
        {
            if (used + NlriFormat.LengthOf(destinations[i]) <= room) continue;
            parts.Add(NlriFormat.Write(destinations.Span[start..i], label));
            (start, used) = (i, 0);
        }

        return [.. parts, NlriFormat.Write(destinations.Span[start..], label)];
    }
}
