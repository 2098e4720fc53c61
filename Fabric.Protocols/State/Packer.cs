using System.Buffers;
using System.Text;

namespace Fabric.Protocols.State;

/// <summary>Writes an item's fields. Numbers are LEB128. <see cref="Unpacker"/> has the same members.</summary>
internal sealed class Packer(int capacity)
{
    private readonly ArrayBufferWriter<byte> buffer = new(capacity);

    public ReadOnlySpan<byte> Written => buffer.WrittenSpan;

    public void Clear() => buffer.ResetWrittenCount();

    public Packer Byte(byte value)
    {
        buffer.GetSpan(1)[0] = value;
        buffer.Advance(1);
        return this;
    }

    public Packer Flag(bool value) => Byte(value ? (byte)1 : (byte)0);

    public Packer Number(long value)
    {
        var span = buffer.GetSpan(10);
        var (rest, length) = ((ulong)value, 0);
        for (; rest >= 0x80; rest >>= 7) span[length++] = (byte)(rest | 0x80);
        span[length] = (byte)rest;
        buffer.Advance(length + 1);
        return this;
    }

    /// <summary>A number that is never negative, or none.</summary>
    public Packer Optional(long? value) => Number(value + 1 ?? 0);

    public Packer Instant(Instant at) => Optional(at.IsNever ? null : at.Milliseconds);

    public Packer Duration(TimeSpan span) => Optional(span == TimeSpan.MaxValue ? null : (long)span.TotalMilliseconds);

    public Packer Family(Family family) => Byte((byte)family);

    public Packer Interface(InterfaceName name) => Number(name.Bits);

    public Packer Address(Address address)
    {
        Family(address.Family);
        buffer.Advance(address.Write(buffer.GetSpan(16)));
        return this;
    }

    public Packer Address(Address? address) => address is { } given ? Flag(true).Address(given) : Flag(false);

    public Packer Prefix(Prefix prefix) => Address(prefix.Address).Byte((byte)prefix.Length);

    public Packer Channel(Channel channel) => Address(channel.Source).Address(channel.Group);

    public Packer Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));

    public Packer Bytes(ReadOnlySpan<byte> bytes)
    {
        Number(bytes.Length);
        buffer.Write(bytes);
        return this;
    }

    public Packer List<T>(ValueList<T> items, Action<Packer, T> write)
    {
        Number(items.Count);
        foreach (var item in items) write(this, item);
        return this;
    }
}
