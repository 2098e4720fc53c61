using System.Buffers.Binary;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Msdp.Wire;

/// <summary>RFC 3618, 12.2.1. An SA-Response has the same layout.</summary>
/// <param name="Rp">The RP that the sources are registered with.</param>
/// <param name="Entries">At most <see cref="MaxEntries"/>.</param>
/// <param name="Data">An IP packet of the last entry, or nothing.</param>
/// <param name="Type">Whether it answers a request.</param>
internal sealed record SourceActive(
    Address Rp, ValueList<Channel> Entries, ValueList<byte> Data = default, MsdpType Type = MsdpType.SourceActive) : MsdpMessage(Type)
{
    public const int MaxEntries = byte.MaxValue, MaxData = MaxLength - Fixed - EntryLength;

    private const int Fixed = 8, EntryLength = 12, IpHeader = 20;

    /// <summary>What follows the entries is left out unless it is a sound packet of the last one.</summary>
    public static SourceActive Read(ref PacketReader reader, MsdpType type)
    {
        var (count, rp) = (reader.Byte(), reader.Address(Family.IPv4));
        var entries = reader.ArrayOf<Channel>(count, EntryLength);
        for (var i = 0; i < entries.Length; i++)
        {
            reader.UInt32();
            var group = reader.Address(Family.IPv4);
            entries[i] = new(reader.Address(Family.IPv4), group);
        }

        var data = entries is [.., var last] ? PacketOf(last, reader.Bytes(reader.Remaining)) : [];
        return new(rp, new(entries), [.. data], type);
    }

    public override byte[] Write()
    {
        var writer = Begin(Fixed + Entries.Count * EntryLength + Data.Count).Byte(Entries.Count).Address(Rp);
        foreach (var (source, group) in Entries) writer.UInt32((uint)Family.IPv4.AddressBits).Address(group).Address(source);
        return writer.Bytes(Data.Span).ToArray();
    }

    private static ReadOnlySpan<byte> PacketOf(Channel channel, ReadOnlySpan<byte> ip)
    {
        if (ip.Length < IpHeader || ip[0] >> 4 != 4 || new Channel(Address.Read(ip[12..16]), Address.Read(ip[16..20])) != channel)
            return [];
        var (header, length) = ((ip[0] & 0xF) * 4, BinaryPrimitives.ReadUInt16BigEndian(ip[2..]));
        return header >= IpHeader && header <= length && length <= ip.Length && Checksum.Of(ip[..header]) == 0 ? ip[..length] : [];
    }
}
