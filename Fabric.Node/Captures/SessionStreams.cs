using System.Buffers.Binary;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Captures;

/// <summary>Puts a capture's MSDP and BGP connections together. A message is shown at the frame that completes it.</summary>
internal sealed class SessionStreams
{
    private const int MaxStreams = 4096, TcpHeader = 20, Syn = 2;

    private readonly OrderedDictionary<(Address, Address, uint Ports), Flow> streams = [];

    public static bool IsIn(Datagram packet) => packet is { Protocol: IpProtocol.Tcp, Payload.Length: >= TcpHeader }
        && (IsBgp(packet) || packet.Family is Family.IPv4 && Udp.PortsOf(packet) is (MsdpMessage.Port, _) or (_, MsdpMessage.Port));

    /// <summary>Bytes that come twice are read once. After a gap or a fault, the next segment is taken to begin a message.</summary>
    public List<Decoded> Decode(Datagram packet)
    {
        var tcp = packet.Payload.Span;
        var (header, sequence) = ((tcp[12] >> 4) * 4, BinaryPrimitives.ReadUInt32BigEndian(tcp[4..]));
        if (header < TcpHeader || header > tcp.Length) return [new(null, Error: "the TCP header's length is wrong")];
        var key = (packet.Source, packet.Destination, BinaryPrimitives.ReadUInt32BigEndian(tcp));
        if ((tcp[13] & Syn) != 0) streams.Remove(key);
        if (header == tcp.Length) return [];
        if (streams.Count >= MaxStreams && !streams.ContainsKey(key)) streams.RemoveAt(0);
        if (!streams.TryGetValue(key, out var stream)) streams[key] = stream = new() { Next = sequence };

        List<Decoded> decoded = [];
        var seen = (int)(stream.Next - sequence);
        if (seen >= tcp.Length - header) return [];
        if (seen < 0)
        {
            decoded.Add(new(null, Error: $"the capture lacks {-(long)seen} bytes of the stream"));
            stream.Bytes.Remove(stream.Bytes.Length);
        }

        stream.Bytes.Add(tcp[(header + Math.Max(0, seen))..]);
        stream.Next = sequence + (uint)(tcp.Length - header);
        var back = streams.GetValueOrDefault((packet.Destination, packet.Source, uint.RotateLeft(key.Item3, 16)));
        while ((IsBgp(packet) ? BgpMessage.Framing : MsdpMessage.Framing).Next(stream.Bytes.Span) is > 0 and var length)
        {
            var bytes = stream.Bytes.Span[..length];
            decoded.Add(IsBgp(packet) ? ReadBgp(bytes, stream, back) : ReadMsdp(bytes));
            stream.Bytes.Remove(decoded[^1].Error is null ? length : stream.Bytes.Length);
        }

        return decoded;
    }

    /// <summary>One whole message of a live session.</summary>
    public static Decoded Read(Protocol protocol, ReadOnlySpan<byte> message) =>
        protocol is Protocol.Bgp ? ReadBgp(message, new(), null) : ReadMsdp(message);

    private static bool IsBgp(Datagram packet) => Udp.PortsOf(packet) is (BgpMessage.Port, _) or (_, BgpMessage.Port);

    /// <summary>AS numbers have four bytes unless an Open of that connection has said otherwise.</summary>
    private static Decoded ReadBgp(ReadOnlySpan<byte> bytes, Flow stream, Flow? back)
    {
        var message = BgpMessage.Parse(bytes, new(stream.HasFourByteAs && back?.HasFourByteAs is not false, IsExternal: false));
        if (message is Open open) stream.HasFourByteAs = open.HasFourByteAs;
        return BgpFields.Describe(message);
    }

    private static Decoded ReadMsdp(ReadOnlySpan<byte> bytes)
    {
        var (message, fault) = MsdpMessage.Parse(bytes);
        return message is null ? new(null, Error: fault) : Describe(message);
    }

    private static Decoded Describe(MsdpMessage message) => message switch
    {
        SourceActive sa => new(sa.Type is MsdpType.SaResponse ? "msdp-sa-response" : "msdp-sa", new
        {
            sa.Rp,
            Entries = sa.Entries.Select(entry => new { entry.Source, entry.Group }).ToList(),
            DataBytes = sa.Data.Count > 0 ? sa.Data.Count : (int?)null,
        }),
        SaRequest request => new("msdp-sa-request", new { request.Group }),
        { Type: MsdpType.KeepAlive } => new("msdp-keepalive"),
        _ => new("unsupported", new { Protocol = "msdp", Type = (int)message.Type }),
    };

    private sealed class Flow
    {
        public ByteQueue Bytes { get; } = new();

        public uint Next { get; set; }

        public bool HasFourByteAs { get; set; } = true;
    }
}
