using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Fabric.Node.Persistence;

/// <summary>
/// A <see cref="FactBatch"/>'s bytes as they lie on a disk: in format 2, behind that number and their CRC-32C; in format 1, bare.
/// Later releases keep this wrapping, so a record whose sum is right and which cannot be read is newer, and is not damaged.
/// </summary>
internal static class JournalRecord
{
    public const byte Format = 2;

    private const byte Bare = 1;
    private const int HeaderBytes = 5;

    public static byte[] Seal(byte[] content)
    {
        byte[] record = [Format, 0, 0, 0, 0, .. content];
        BinaryPrimitives.WriteUInt32LittleEndian(record.AsSpan(1), Sum(content));
        return record;
    }

    /// <exception cref="InvalidDataException">The record is damaged.</exception>
    public static byte[] Open(byte[] record)
    {
        if (record is [Bare, ..]) return Checked(record);
        return record is [Format, _, _, _, _, ..]
            && BinaryPrimitives.ReadUInt32LittleEndian(record.AsSpan(1)) == Sum(record.AsSpan(HeaderBytes))
                ? record[HeaderBytes..]
                : throw new InvalidDataException("a record does not match its checksum");
    }

    private static byte[] Checked(byte[] bare)
    {
        try
        {
            FactBatch.Decode(bare);
            return bare;
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException or OverflowException)
        {
            throw new InvalidDataException("a record cannot be read", error);
        }
    }

    private static uint Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes)) sum = BitOperations.Crc32C(sum, word);
        foreach (var last in bytes[(bytes.Length & ~7)..]) sum = BitOperations.Crc32C(sum, last);
        return ~sum;
    }
}
