using System.Buffers.Binary;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Packets;

/// <summary>Reads fields in network order. After the first fault every field reads as zero, so a parser checks once, at its end.</summary>
internal ref struct PacketReader(ReadOnlySpan<byte> bytes)
{
    private const string CutShort = "the message is cut short";

    private ReadOnlySpan<byte> rest = bytes;

    public string? Fault { get; private set; }

    /// <summary>What the fault counts as.</summary>
    public Counter Counter { get; private set; }

    public readonly int Remaining => rest.Length;

    public void Fail(string reason, Counter counter = Counter.Malformed)
    {
        if (Fault is null) (Fault, Counter) = (reason, counter);
        rest = [];
    }

    public byte Byte() => Bytes(1) is [var value] ? value : default;

    public ushort UInt16() => BinaryPrimitives.TryReadUInt16BigEndian(Bytes(2), out var value) ? value : default;

    public uint UInt32() => BinaryPrimitives.TryReadUInt32BigEndian(Bytes(4), out var value) ? value : default;

    public Address Address(Family family)
    {
        var bytes = Bytes(family.AddressBytes);
        var address = bytes.IsEmpty ? Addressing.Address.Any(family) : Addressing.Address.Read(bytes);
        if (address.Family == family) return address;
        Fail("an IPv4-mapped address stands for an IPv6 one", Counter.WrongFamily);
        return Addressing.Address.Any(family);
    }

    /// <summary>A PIM router's address, which on a multicast tunnel may be a mapped one.</summary>
    public Address Router(Family family) => family is Family.IPv6 && Bytes(family.AddressBytes) is var bytes
        ? bytes.IsEmpty ? default : Addressing.Address.Read(bytes).InIPv6
        : Address(family);

    /// <summary>An array for <paramref name="count"/> things, unless the rest of the packet is too short to hold them.</summary>
    public T[] ArrayOf<T>(int count, int bytesEach)
    {
        if (count * bytesEach > Remaining) Fail(CutShort);
        return count == 0 || Fault is not null ? [] : new T[count];
    }

    public Address[] Addresses(Family family, int count)
    {
        var addresses = ArrayOf<Address>(count, family.AddressBytes);
        for (var i = 0; i < addresses.Length; i++) addresses[i] = Address(family);
        return addresses;
    }

    public ReadOnlySpan<byte> Bytes(int length)
    {
        if (length > rest.Length)
        {
            Fail(CutShort);
            return [];
        }

        var taken = rest[..length];
        rest = rest[length..];
        return taken;
    }
}
