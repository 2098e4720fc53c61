using System.Buffers;
using System.Buffers.Binary;

namespace Fabric.Protocols.Packets;

/// <summary>Writes fields in network order.</summary>
internal sealed class PacketWriter(int capacity = 64)
{
    private readonly ArrayBufferWriter<byte> buffer = new(capacity);

    public PacketWriter Byte(int value) => Bytes([(byte)value]);

    public PacketWriter UInt16(int value) => Bytes([(byte)(value >> 8), (byte)value]);

    public PacketWriter UInt32(uint value)
    {
        BinaryPrimitives.WriteUInt32BigEndian(buffer.GetSpan(4), value);
        buffer.Advance(4);
        return this;
    }

    public PacketWriter Address(Address address)
    {
        buffer.Advance(address.Write(buffer.GetSpan(address.Family.AddressBytes)));
        return this;
    }

    public PacketWriter Addresses(ValueList<Address> addresses)
    {
        foreach (var address in addresses) Address(address);
        return this;
    }

    public PacketWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        buffer.Write(bytes);
        return this;
    }

    public byte[] ToArray() => buffer.WrittenSpan.ToArray();
}
