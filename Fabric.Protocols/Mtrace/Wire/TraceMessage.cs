using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Mtrace.Wire;

internal enum TraceVersion : byte
{
    /// <summary>In IGMP, and so only for IPv4.</summary>
    V1 = 1,

    /// <summary>Mtrace2, in UDP (RFC 8487).</summary>
    V2 = 2,
}

/// <summary>The numbers are Mtrace2's. In version 1 a Query is a Request without blocks.</summary>
internal enum TraceKind : byte
{
    Query = 1,
    Request = 2,
    Reply = 3,
}

/// <summary>An Extended Query Block or an Augmented Response Block (RFC 8487, 3.2.6 and 3.2.7).</summary>
internal sealed record Extension(int Type, ValueList<byte> Value, bool IsTransitive = false);

/// <summary>An mtrace message of either version.</summary>
/// <param name="Version">Its wire format.</param>
/// <param name="Kind">How far it has come.</param>
/// <param name="MaxHops">How many routers are to answer.</param>
/// <param name="Channel">What is traced. Its source or its group may be <see cref="Address.Any"/>.</param>
/// <param name="Client">Where the Reply goes.</param>
/// <param name="QueryId">Sixteen bits, or in version 1 twenty-four.</param>
internal sealed record TraceMessage(TraceVersion Version, TraceKind Kind, int MaxHops, Channel Channel, Address Client, int QueryId)
{
    /// <summary>A Request leaves with the highest, so that its receiver can tell that it is from a neighbor (4.2.1).</summary>
    private const byte RequestHopLimit = 255, HopLimit = 64;

    /// <summary>Only in version 1: where the path ends.</summary>
    public Address? Receiver { get; init; }

    /// <summary>Only in version 1: the TTL for a Reply to a group.</summary>
    public byte ReplyTtl { get; init; }

    /// <summary>Only in version 2.</summary>
    public int ClientPort { get; init; }

    /// <summary>Only in version 2.</summary>
    public ValueList<Extension> ExtendedQueries { get; init; }

    /// <summary>One from each router so far, the last-hop router's first.</summary>
    public ValueList<ResponseBlock> Blocks { get; init; }

    public Family Family => Client.Family;

    /// <summary>How many blocks have gone to the client already, for lack of space (4.3.3).</summary>
    public int Returned => Blocks.Select(block => block.Returned).DefaultIfEmpty().Max();

    public int HopsSoFar => Returned + Blocks.Count;

    /// <summary>The size of its IP packet.</summary>
    public int Length => Datagram.HeaderLength(Family, routerAlert: false) + Between(Client, Client, port: 0).Payload.Length;

    /// <summary>Of unicast UDP, a card's platform passes on only BFD and what comes to mtrace's port.</summary>
    public static bool IsIn(Datagram datagram) => Version1.IsIn(datagram)
        || (datagram is { Protocol: IpProtocol.Udp, Destination.IsMulticast: false } && !ControlPacket.IsIn(datagram));

    /// <summary>Makes the checks of RFC 8487, 4.1.1 and 9.1 that need nothing but the message.</summary>
    public static Parsed<TraceMessage> Parse(Datagram datagram)
    {
        var parsed = Version1.IsIn(datagram) ? Version1.Parse(datagram) : Version2.Parse(datagram);
        return parsed.Value switch
        {
            null => parsed,
            { Channel: { Source.IsAny: true, Group.IsAny: true } } => new Malformed("it names neither a source nor a group"),
            { Channel.Source: { IsAny: false, IsUnicast: false } } => new Malformed("the source is not a unicast address"),
            { Channel.Group: { IsAny: false, IsMulticast: false } } => new Malformed("the group is not a multicast address"),
            { Version: TraceVersion.V1, Client.IsMulticast: true } => parsed,
            { Client: { IsUnicast: false } or { IsLinkLocal: true } } => new Malformed("the client is not a global unicast address"),
            _ => parsed,
        };
    }

    /// <summary>Version 2 is sent from the service's port, and to that or to the client's.</summary>
    public Datagram Between(Address source, Address destination, int port)
    {
        var datagram = Version is TraceVersion.V1
            ? Datagram.Checksummed(source, destination, IpProtocol.Igmp, Version1.Write(this))
            : Udp.Seal(source, Kind is TraceKind.Query ? ClientPort : port, destination, Kind is TraceKind.Reply ? ClientPort : port,
                Version2.Write(this));
        return datagram with { Ttl = Kind is TraceKind.Request ? RequestHopLimit : HopLimit };
    }
}
