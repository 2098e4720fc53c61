using System.Buffers.Binary;
using System.IO.Compression;

namespace Fabric.Node.Captures;

/// <summary>A frame of a capture. <paramref name="IsCut"/> if the capture kept only its start.</summary>
internal sealed record CapturedFrame(int LinkType, byte[] Bytes, bool IsCut);

/// <summary>Reads pcap and pcapng in either byte order, plain or gzipped, one frame at a time.</summary>
internal sealed class CaptureReader
{
    /// <summary>Of a record or a block, so that a damaged length is refused at once.</summary>
    public const int MaxLength = 16 << 20;

    private const uint Microseconds = 0xA1B2C3D4, Nanoseconds = 0xA1B23C4D, ByteOrderMark = 0x1A2B3C4D;
    private const uint SectionBlock = 0x0A0D0D0A, InterfaceBlock = 1, OldPacketBlock = 2, SimplePacketBlock = 3, PacketBlock = 6;

    private readonly Stream stream;
    private readonly List<(int LinkType, uint SnapLength)> interfaces = [];
    private bool isBigEndian;
    private long position, start;

    private CaptureReader(Stream stream) => this.stream = stream;

    /// <exception cref="InvalidDataException">It is no capture, or is damaged. The frames before the damage have been given.</exception>
    public static IEnumerable<CapturedFrame> Read(Stream file)
    {
        // Otherwise a gzip file that is cut short would just end.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

        // A pipe cannot be rewound, so only a file is looked at twice.
        var isZipped = file.CanSeek && (file.ReadByte(), file.ReadByte(), file.Position = 0) is (0x1F, 0x8B, _);
        using var unzipped = isZipped ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : null;
        foreach (var frame in new CaptureReader(unzipped ?? file).Frames()) yield return frame;
    }

    private static int SmallestOf(uint block) => block switch
    {
        SectionBlock => 28,
        InterfaceBlock => 20,
        SimplePacketBlock => 16,
        PacketBlock or OldPacketBlock => 32,
        _ => 12,
    };

    private IEnumerable<CapturedFrame> Frames()
    {
        var magic = TakeUpTo(4);
        if (magic.Length == 0) throw new InvalidDataException("the file is empty");
        isBigEndian = magic[0] == Microseconds >> 24;
        return (magic.Length < 4 ? 0 : Word(magic, 0)) switch
        {
            Microseconds or Nanoseconds => Records(),
            SectionBlock => Blocks(),
            _ => throw new InvalidDataException($"not a pcap or pcapng file: it begins with the bytes {Convert.ToHexString(magic)}"),
        };
    }

    private IEnumerable<CapturedFrame> Records()
    {
        var header = Take(20);
        if (Half(header, 0) != 2) throw Damaged($"pcap version {Half(header, 0)} is not version 2");
        var linkType = (int)(Word(header, 16) & ushort.MaxValue);
        if (LinkLayer.Refusal(linkType) is { } refusal) throw new InvalidDataException(refusal);
        while (Begin(16) is { } record) yield return new(linkType, Take(Word(record, 8)), Word(record, 8) < Word(record, 12));
    }

    private IEnumerable<CapturedFrame> Blocks()
    {
        for (var type = SectionBlock; ;)
        {
            if (ReadBlock(type) is { } frame) yield return frame;
            if (Begin(4) is not { } next) yield break;
            type = Word(next, 0);
        }
    }

    /// <summary>What follows a block's type. Most kinds of block hold no frame.</summary>
    private CapturedFrame? ReadBlock(uint type)
    {
        // A section's length can be read only after the mark that follows it.
        var head = Take(type == SectionBlock ? 8u : 4u);
        if (type == SectionBlock) isBigEndian = head[4] == ByteOrderMark >> 24;
        if (type == SectionBlock && Word(head, 4) != ByteOrderMark) throw Damaged("a section has no byte-order mark");
        var length = Word(head, 0);
        if (length < SmallestOf(type) || length % 4 != 0) throw Damaged($"a block cannot be {length} bytes long");
        var body = Take(length - 8 - (uint)head.Length);
        if (Word(Take(4), 0) != length) throw Damaged("a block's two lengths differ");
        switch (type)
        {
            case SectionBlock when Half(body, 0) != 1:
                throw Damaged($"pcapng version {Half(body, 0)} is not version 1");
            case SectionBlock:
                interfaces.Clear();
                return null;
            case InterfaceBlock when interfaces.Count > ushort.MaxValue:
                throw Damaged($"a section has more than {ushort.MaxValue + 1} interfaces");
            case InterfaceBlock:
                interfaces.Add((Half(body, 0), Word(body, 4) is > 0 and var snapLength ? snapLength : uint.MaxValue));
                return null;
            case PacketBlock or OldPacketBlock:
                return Frame(type == PacketBlock ? Word(body, 0) : Half(body, 0), body.AsSpan(20), Word(body, 12), Word(body, 16));
            case SimplePacketBlock:
                return Frame(0, body.AsSpan(4), Math.Min(Word(body, 0), interfaces.FirstOrDefault().SnapLength), Word(body, 0));
            default:
                return null;
        }
    }

    private CapturedFrame Frame(uint number, ReadOnlySpan<byte> data, uint captured, uint original) =>
        number >= interfaces.Count ? throw Damaged($"a packet is from interface {number}, which no block describes")
        : captured > data.Length ? throw Damaged("a packet is longer than its block")
        : new(interfaces[(int)number].LinkType, data[..(int)captured].ToArray(), captured < original);

    /// <summary>The first bytes of the next record or block, or null at the end of the file.</summary>
    private byte[]? Begin(int length)
    {
        start = position;
        var bytes = TakeUpTo(length);
        return bytes.Length == 0 ? null : bytes.Length == length ? bytes : throw CutShort();
    }

    private byte[] Take(uint length) =>
        length > MaxLength ? throw Damaged($"a length of {length} bytes is over the limit of {MaxLength}")
        : TakeUpTo((int)length) is var bytes && bytes.Length == length ? bytes
        : throw CutShort();

    private byte[] TakeUpTo(int length)
    {
        var bytes = new byte[length];
        var count = stream.ReadAtLeast(bytes, length, throwOnEndOfStream: false);
        position += count;
        return count == length ? bytes : bytes[..count];
    }

    private uint Word(byte[] bytes, int at) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(at)) : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(at));

    private ushort Half(byte[] bytes, int at) =>
        isBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(at)) : BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    private InvalidDataException CutShort() => Damaged("the file is cut short");

    private InvalidDataException Damaged(string reason) => new($"{reason}, in the part that begins at byte {start}");
}
