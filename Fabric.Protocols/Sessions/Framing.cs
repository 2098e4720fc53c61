using System.Buffers.Binary;

namespace Fabric.Protocols.Sessions;

/// <summary>Messages that begin with a header, in which two bytes give the length of the whole message.</summary>
/// <param name="HeaderLength">The shortest message.</param>
/// <param name="LengthOffset">Where those two bytes are.</param>
/// <param name="MaxLength">The longest message.</param>
internal sealed record Framing(int HeaderLength, int LengthOffset, int MaxLength)
{
    /// <summary>
    /// How many of these bytes are the next message, or 0 if it has not all come. A header with an impossible length counts as
    /// a message by itself, which its protocol then finds malformed.
    /// </summary>
    public int Next(ReadOnlySpan<byte> stream)
    {
        if (stream.Length < HeaderLength) return 0;
        int length = BinaryPrimitives.ReadUInt16BigEndian(stream[LengthOffset..]);
        return length < HeaderLength || length > MaxLength ? HeaderLength : length <= stream.Length ? length : 0;
    }
}
