using Fabric.Protocols.Packets;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp.Wire;

/// <summary>RFC 3618, 12.2.</summary>
internal enum MsdpType : byte
{
    SourceActive = 1,
    SaRequest = 2,
    SaResponse = 3,
    KeepAlive = 4,
    Notification = 5,
    TracerouteInProgress = 6,
    TracerouteReply = 7,
}

/// <summary>A TLV (RFC 3618, 12.1). A KeepAlive, and any type that is ignored, is no more than this.</summary>
internal record MsdpMessage(MsdpType Type)
{
    public const int Port = 639, HeaderLength = 3, MaxLength = 9192;

    /// <summary>A longer message than may be sent is accepted (12).</summary>
    public static Framing Framing { get; } = new(HeaderLength, LengthOffset: 1, ushort.MaxValue);

    public static MsdpMessage KeepAlive { get; } = new(MsdpType.KeepAlive);

    /// <summary>Any fault is a TLV format error, which resets the session (13).</summary>
    public static Parsed<MsdpMessage> Parse(ReadOnlySpan<byte> bytes)
    {
        var reader = new PacketReader(bytes);
        var (type, length) = ((MsdpType)reader.Byte(), reader.UInt16());
        if (length != bytes.Length) reader.Fail($"the length {length} is impossible");
        if (type is MsdpType.KeepAlive && length != HeaderLength) reader.Fail("a KeepAlive has a value");
        var message = type switch
        {
            MsdpType.SourceActive or MsdpType.SaResponse => SourceActive.Read(ref reader, type),
            MsdpType.SaRequest => SaRequest.Read(ref reader),
            _ => new MsdpMessage(type),
        };
        return reader.Fault is { } fault ? new Malformed(fault) : message;
    }

    public virtual byte[] Write() => Begin(HeaderLength).ToArray();

    protected PacketWriter Begin(int length) => new PacketWriter(length).Byte((byte)Type).UInt16(length);
}
