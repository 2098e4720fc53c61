using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

[Flags]
internal enum TcpControls : byte
{
    None = 0,
    Fin = 1,
    Syn = 2,
    Reset = 4,
    Ack = 16,
}

/// <summary>A TCP segment (RFC 9293, 3.1). Its only option is the MD5 signature (RFC 2385).</summary>
internal sealed record TcpSegment(int SourcePort, int DestinationPort, uint Sequence, uint Acknowledged, TcpControls Controls)
{
    public const byte Protocol = 6;

    private const int Header = 20, SignedHeader = 40, ChecksumOffset = 16, DigestOffset = 24;

    public int Window { get; init; }

    public byte[] Data { get; init; } = [];

    /// <summary>The sequence number that follows it.</summary>
    public uint End => Sequence + (uint)Data.Length + (Has(TcpControls.Syn | TcpControls.Fin) ? 1u : 0);

    /// <summary>Two no-operations, and the option's kind and length.</summary>
    private static ReadOnlySpan<byte> SignatureOption => [1, 1, 19, 18];

    public static TcpSegment? Read(HostPacket packet)
    {
        var bytes = packet.Payload.AsSpan();
        if (bytes.Length < Header || (bytes[12] >> 4) * 4 is var header && (header < Header || header > bytes.Length)) return null;
        if (InternetSum.Of(bytes, InternetSum.OfPseudoHeader(packet)) != InternetSum.Valid) return null;
        var (sequence, acknowledged) = (BinaryPrimitives.ReadUInt32BigEndian(bytes[4..]), BinaryPrimitives.ReadUInt32BigEndian(bytes[8..]));
        return new(bytes[0] << 8 | bytes[1], bytes[2] << 8 | bytes[3], sequence, acknowledged, (TcpControls)bytes[13])
        {
            Window = bytes[14] << 8 | bytes[15],
            Data = [.. bytes[header..]],
        };
    }

    /// <summary>Whether a segment has this key's signature, or has none where there is no key.</summary>
    public static bool IsSignedWith(HostPacket packet, byte[] key) =>
        packet.Payload[12] >> 4 == SignedHeader / 4 && packet.Payload.AsSpan(Header).StartsWith(SignatureOption)
            ? key.Length > 0 && packet.Payload.AsSpan(DigestOffset).StartsWith(Digest(packet, key))
            : key.Length == 0;

    public bool Has(TcpControls any) => (Controls & any) != 0;

    public HostPacket To(TcpPeer peer)
    {
        var header = peer.Key.Length > 0 ? SignedHeader : Header;
        byte[] bytes = [.. new byte[header], .. Data];
        BinaryPrimitives.WriteInt32BigEndian(bytes, SourcePort << 16 | DestinationPort);
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(4), Sequence);
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(8), Acknowledged);
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(12), header / 4 << 28 | (int)Controls << 16 | Window);
        var packet = new HostPacket(peer.Local, peer.Remote, Protocol, bytes) { HopLimit = peer.Ttl, Dscp = TcpPeer.Dscp };
        if (peer.Key.Length > 0)
        {
            SignatureOption.CopyTo(bytes.AsSpan(Header));
            Digest(packet, peer.Key).CopyTo(bytes, DigestOffset);
        }

        InternetSum.Seal(bytes, ChecksumOffset, InternetSum.OfPseudoHeader(packet));
        return packet;
    }

    [SuppressMessage("Security", "CA5351", Justification = "RFC 2385 names the algorithm.")]
    private static byte[] Digest(HostPacket packet, byte[] key)
    {
        var (family, bytes) = (packet.Source.Family, packet.Payload);
        var addresses = new byte[2 * family.AddressBytes];
        packet.Destination.Write(addresses.AsSpan(packet.Source.Write(addresses)));
        var (high, low) = ((byte)(bytes.Length >> 8), (byte)bytes.Length);
        var rest = family.Pick<byte[]>([0, Protocol, high, low], [0, 0, high, low, 0, 0, 0, Protocol]);
        return MD5.HashData(
            [.. addresses, .. rest, .. bytes[..ChecksumOffset], 0, 0, .. bytes[18..Header], .. bytes[SignedHeader..], .. key]);
    }
}
