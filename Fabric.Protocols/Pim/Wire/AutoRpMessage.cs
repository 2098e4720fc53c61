using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>
/// An Auto-RP message, which is IPv4 UDP: a candidate's announcement, or its mapping agent's discovery message.
/// A holdtime of zero never ends.
/// </summary>
internal sealed record AutoRpMessage(bool IsDiscovery, TimeSpan Holdtime, ValueList<AutoRpEntry> Rps)
{
    private const int Port = 496, UdpHeaderLength = 8;
    private const int Announcement = 0x11, Discovery = 0x12;

    /// <summary>Where it belongs.</summary>
    public Address Group => IsDiscovery ? WellKnown.AutoRpDiscovery : WellKnown.AutoRpAnnounce;

    public static bool IsIn(Datagram datagram) =>
        datagram is { Family: Family.IPv4, Protocol: IpProtocol.Udp, Payload.Span: [_, _, Port >> 8, Port & 0xFF, ..] };

    public static Parsed<AutoRpMessage> Parse(Datagram datagram)
    {
        var udp = datagram.Payload.Span;
        var header = new PacketReader(udp);
        var (_, length, checksum) = (header.UInt32(), header.UInt16(), header.UInt16());
        if (header.Fault is not null || length < UdpHeaderLength || length > udp.Length) return new Malformed("the UDP length is wrong");
        if (checksum != 0 && Checksum.Of(datagram.Source, datagram.Destination, IpProtocol.Udp, udp[..length]) != 0)
        {
            return new Malformed("the checksum is wrong", Counter.BadChecksum);
        }

        var reader = new PacketReader(udp[UdpHeaderLength..length]);
        var (type, count, holdtime, _) = (reader.Byte(), reader.Byte(), reader.UInt16(), reader.UInt32());
        if (type is not (Announcement or Discovery)) reader.Fail("the Auto-RP version or type is unknown");
        var rps = reader.ArrayOf<AutoRpEntry>(count, 6);
        for (var i = 0; i < rps.Length; i++) rps[i] = new(reader.Address(Family.IPv4), reader.Byte() & 3, ReadRanges(ref reader));
        if (reader.Fault is { } fault) return new Malformed(fault);
        return new AutoRpMessage(type == Discovery, TimeSpan.FromSeconds(holdtime), new(rps));
    }

    private static ValueList<AutoRpRange> ReadRanges(ref PacketReader reader)
    {
        var ranges = reader.ArrayOf<AutoRpRange>(reader.Byte(), 6);
        for (var i = 0; i < ranges.Length; i++)
        {
            var (flags, length) = (reader.Byte(), reader.Byte());
            if (length > 32) reader.Fail("a mask is longer than its address");
            ranges[i] = new(new(reader.Address(Family.IPv4), length), (flags & 1) != 0);
        }

        return new(ranges);
    }
}

/// <summary>An RP and its groups. <paramref name="PimVersions"/> has a bit for version 1 and one for version 2.</summary>
internal readonly record struct AutoRpEntry(Address Address, int PimVersions, ValueList<AutoRpRange> Ranges);

internal readonly record struct AutoRpRange(Prefix Groups, bool IsNegative);
