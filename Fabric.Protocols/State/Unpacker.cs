using System.Text;

namespace Fabric.Protocols.State;

/// <summary>Reads what <see cref="Packer"/> wrote, and throws <see cref="InvalidDataException"/> where it is cut short.</summary>
internal sealed class Unpacker(byte[] bytes)
{
    private int position;
    private int end = bytes.Length;

    /// <summary>False where an earlier release stopped writing this item's fields.</summary>
    public bool HasMore => position < end;

    /// <summary>Confines reading to the next item's fields.</summary>
    public void BeginItem()
    {
        var length = Count();
        end = position + length;
    }

    /// <summary>Skips any fields that a later release has added.</summary>
    public void EndItem() => (position, end) = (end, bytes.Length);

    public byte Byte() => Take(1)[0];

    public bool Flag() => Byte() != 0;

    public long Number()
    {
        var value = 0L;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Byte();
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80) return value;
        }

        throw new InvalidDataException("A number is too long.");
    }

    /// <summary>The number of things that follow, each of at least one byte.</summary>
    public int Count() => Number() is >= 0 and var count && count <= end - position ? (int)count : throw CutShort();

    public long? Optional() => Number() is > 0 and var value ? value - 1 : null;

    public Instant Instant() => Optional() is { } milliseconds ? new(milliseconds) : Time.Instant.Never;

    public TimeSpan Duration() => Optional() is { } milliseconds ? TimeSpan.FromMilliseconds(milliseconds) : TimeSpan.MaxValue;

    public Family Family() => (Family)Byte();

    public InterfaceName Interface() => new((uint)Number());

    public Address Address()
    {
        var family = Family();
        var address = Addressing.Address.Read(Take(family.AddressBytes));
        return family.Pick(address, address.InIPv6);
    }

    public Prefix Prefix() => new(Address(), Byte());

    public Channel Channel() => new(Address(), Address());

    public string Text() => Encoding.UTF8.GetString(Take(Count()));

    public byte[] Bytes() => Take(Count()).ToArray();

    public ValueList<T> List<T>(Func<Unpacker, T> read)
    {
        var items = Count() is > 0 and var count ? new T[count] : [];
        for (var i = 0; i < items.Length; i++) items[i] = read(this);
        return new(items);
    }

    private static InvalidDataException CutShort() => new("The data is cut short.");

    private ReadOnlySpan<byte> Take(int length)
    {
        if (length > end - position) throw CutShort();
        position += length;
        return bytes.AsSpan(position - length, length);
    }
}
