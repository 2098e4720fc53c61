using System.Runtime.InteropServices;
using System.Text;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>The rtnetlink messages in use (RFC 3549).</summary>
internal enum MessageType : ushort
{
    Error = 2,
    Done = 3,
    NewLink = 16,
    DeleteLink = 17,
    GetLink = 18,
    SetLink = 19,
    NewAddress = 20,
    DeleteAddress = 21,
    GetAddress = 22,
    NewRoute = 24,
    DeleteRoute = 25,
    GetRoute = 26,
    NewNexthop = 104,
    DeleteNexthop = 105,
    GetNexthop = 106,
}

[Flags]
internal enum MessageFlags : ushort
{
    None = 0,
    Request = 1,
    Acknowledge = 4,
    DumpInterrupted = 0x10,
    Replace = 0x100,
    Exclusive = 0x200,
    Dump = 0x300,
    Create = 0x400,
}

/// <summary>A received message. Its body is a fixed header and then attributes.</summary>
internal readonly ref struct NetlinkMessage(ReadOnlySpan<byte> bytes)
{
    public const int HeaderSize = 16;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    public MessageType Type => MemoryMarshal.Read<MessageType>(bytes[4..]);

    public MessageFlags Flags => MemoryMarshal.Read<MessageFlags>(bytes[6..]);

    public int Sequence => MemoryMarshal.Read<int>(bytes[8..]);

    public ReadOnlySpan<byte> Body => bytes[HeaderSize..];

    public static int Align(int length) => length + 3 & ~3;

    public T Header<T>() where T : unmanaged => MemoryMarshal.Read<T>(Body);

    public unsafe Attributes AttributesAfter<T>() where T : unmanaged => new(Body[sizeof(T)..]);
}

/// <summary>A run of type-length-value attributes.</summary>
internal readonly ref struct Attributes(ReadOnlySpan<byte> bytes)
{
    private const int TypeMask = 0x3FFF;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    /// <summary>The value, which is empty if there is no such attribute.</summary>
    public ReadOnlySpan<byte> this[int type]
    {
        get
        {
            for (int at = 0, length; at + 4 <= bytes.Length; at += NetlinkMessage.Align(length))
            {
                length = MemoryMarshal.Read<ushort>(bytes[at..]);
                if (length < 4) break;
                if ((MemoryMarshal.Read<ushort>(bytes[(at + 2)..]) & TypeMask) == type) return bytes[(at + 4)..(at + length)];
            }

            return [];
        }
    }

    public T Number<T>(int type) where T : unmanaged => MemoryMarshal.TryRead<T>(this[type], out var value) ? value : default;

    public string Text(int type) => Encoding.UTF8.GetString(this[type].TrimEnd((byte)0));

    public Address? AddressAt(int type) => this[type] is { Length: 4 or 16 } value ? Address.Read(value) : null;
}

/// <summary>The kernel's numbers for the address families.</summary>
internal static class KernelFamily
{
    private const byte Inet = 2, Inet6 = 10;

    public static byte Of(Family family) => family.Pick(Inet, Inet6);

    public static Family? Read(byte number) => number switch { Inet => Family.IPv4, Inet6 => Family.IPv6, _ => null };
}
