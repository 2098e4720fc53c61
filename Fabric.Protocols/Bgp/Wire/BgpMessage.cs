using Fabric.Protocols.Packets;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp.Wire;

internal enum MessageType : byte
{
    Open = 1,
    Update = 2,
    Notification = 3,
    Keepalive = 4,
    RouteRefresh = 5,
}

/// <summary>A BGP message (RFC 4271, 4), or the fault that was found in its place.</summary>
internal abstract record BgpMessage
{
    public const int Port = 179;
    public const int HeaderLength = 19;
    public const int MaxLength = 4096;

    private const int MarkerLength = 16;

    public static Framing Framing { get; } = new(HeaderLength, MarkerLength, MaxLength);

    /// <summary>Reads what <see cref="Framing"/> has cut from the stream, which is never shorter than a header.</summary>
    public static BgpMessage Parse(ReadOnlySpan<byte> message, Dialect dialect)
    {
        if (message[..MarkerLength].ContainsAnyExcept(byte.MaxValue)) return new Fault(BgpError.NotSynchronized, "its marker is wrong");
        var lengthField = message.Slice(MarkerLength, 2);
        var (length, type) = (lengthField[0] << 8 | lengthField[1], TypeOf(message));
        var body = message[HeaderLength..];
        return (type, body.Length) switch
        {
            _ when length != message.Length => new Fault(BgpError.BadLength, $"a message cannot have {length} bytes", [.. lengthField]),
            (MessageType.Open, >= 10) => Open.Read(body),
            (MessageType.Update, >= 4) => Update.Read(body, dialect),
            (MessageType.Notification, >= 2) => new Notification((BgpError)(body[0] << 8 | body[1]), [.. body[2..]]),
            (MessageType.Keepalive, 0) => new Keepalive(),
            (MessageType.RouteRefresh, 4) => new RouteRefresh(NlriFormat.FamilyOf(body[0] << 8 | body[1], body[3])),
            _ when Enum.IsDefined(type) => new Fault(BgpError.BadLength, $"no {type} has {length} bytes", [.. lengthField]),
            _ => new Fault(BgpError.BadType, $"message type {(byte)type} is unknown", [(byte)type]),
        };
    }

    public static MessageType TypeOf(ReadOnlySpan<byte> message) => (MessageType)message[HeaderLength - 1];

    public static byte[] Frame(MessageType type, ReadOnlySpan<byte> body)
    {
        Span<byte> marker = stackalloc byte[MarkerLength];
        marker.Fill(byte.MaxValue);
        var length = HeaderLength + body.Length;
        return new PacketWriter(length).Bytes(marker).UInt16(length).Byte((byte)type).Bytes(body).ToArray();
    }
}

/// <summary>What must be known of a peer to read its Updates.</summary>
internal readonly record struct Dialect(bool HasFourByteAs, bool IsExternal);

internal sealed record Keepalive : BgpMessage
{
    public static ReadOnlyMemory<byte> Bytes { get; } = Frame(MessageType.Keepalive, []);
}

/// <summary>Asks for all routes of a family again (RFC 2918). It is null if it is not one of <see cref="BgpFamily.All"/>.</summary>
internal sealed record RouteRefresh(BgpFamily? Family) : BgpMessage
{
    public static byte[] For(BgpFamily family) => Frame(MessageType.RouteRefresh, [0, (byte)family.Family, 0, (byte)family.Safi]);
}

/// <summary>Why a session must end, for the peer and for the log.</summary>
internal sealed record Fault(BgpError Error, string Reason, ValueList<byte> Data = default) : BgpMessage;
