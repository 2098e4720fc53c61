using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>The encoded addresses of RFC 7761, 4.9.1, and the holdtime.</summary>
internal static class EncodedFields
{
    private const ushort Forever = 0xFFFF;
    private const int WithAttributes = 1, LastAttribute = 0x40, AttributeType = 0x3F, VectorAttribute = 0;
    private const string UnknownEncoding = "an address is of an unknown family or encoding";

    extension(ref PacketReader reader)
    {
        public TimeSpan Holdtime() => reader.UInt16() is not Forever and var seconds ? TimeSpan.FromSeconds(seconds) : TimeSpan.MaxValue;

        /// <summary>An address of either family.</summary>
        public Address EncodedUnicast() => reader.Address(reader.EncodedFamily());

        public Address EncodedUnicast(Family family)
        {
            reader.Expect(family);
            return reader.Address(family);
        }

        public Address EncodedRouter(Family family)
        {
            reader.Expect(family);
            return reader.Router(family);
        }

        /// <summary>A source of a Join/Prune. Of its attributes (RFC 5384) only an RPF vector is read, in either of its forms.</summary>
        public TreeSource EncodedSource(Family family)
        {
            var (given, encoding, flags, length) = ((Family)reader.Byte(), reader.Byte(), reader.Byte(), reader.Byte());
            if (given is not (Family.IPv4 or Family.IPv6) || encoding > WithAttributes) reader.Fail(UnknownEncoding);
            if (given != family) reader.Fail("an address is of the other family", Counter.WrongFamily);
            if (length != family.AddressBits) reader.Fail("a source has a mask");
            var source = new TreeSource(reader.Address(family), (SourceBits)(flags & 7));
            for (var isLast = encoding != WithAttributes; !isLast && reader.Fault is null;)
            {
                var head = reader.Byte();
                var value = new PacketReader(reader.Bytes(reader.Byte()));
                isLast = (head & LastAttribute) != 0;
                if ((head & AttributeType) != VectorAttribute || source.Vector is not null) continue;
                var vector = value.Remaining == family.AddressBytes ? value.Address(family) : value.EncodedUnicast(family);
                if (value.Fault is null && vector.IsUnicast) source = source with { Vector = vector };
            }

            return source;
        }

        /// <summary>One group and then a source, as Register-Stop, Assert and State Refresh begin.</summary>
        public Channel EncodedChannel(Family family)
        {
            var group = reader.EncodedPrefix(family).Prefix;
            if (group != Prefix.Host(group.Address)) reader.Fail("the group has a mask");
            return new(reader.EncodedUnicast(family), group.Address);
        }

        /// <summary>An encoded group or source, and its flags.</summary>
        public (Prefix Prefix, byte Flags) EncodedPrefix(Family family)
        {
            reader.Expect(family);
            var (flags, length) = (reader.Byte(), reader.Byte());
            if (length > family.AddressBits) reader.Fail("a mask is longer than its address");
            return (new(reader.Address(family), length), flags);
        }

        private void Expect(Family family)
        {
            if (reader.EncodedFamily() != family) reader.Fail("an address is of the other family", Counter.WrongFamily);
        }

        private Family EncodedFamily()
        {
            var (family, encoding) = ((Family)reader.Byte(), reader.Byte());
            if (family is Family.IPv4 or Family.IPv6 && encoding == 0) return family;
            reader.Fail(UnknownEncoding);
            return Family.IPv4;
        }
    }

    extension(PacketWriter writer)
    {
        public PacketWriter Holdtime(TimeSpan holdtime) => writer.UInt16((int)Math.Min(holdtime.TotalSeconds, Forever));

        public PacketWriter EncodedUnicast(Address address) => writer.Byte((int)address.Family).Byte(0).Address(address);

        public PacketWriter EncodedSource(TreeSource source)
        {
            var family = source.Address.Family;
            writer.Byte((int)family).Byte(source.Vector is null ? 0 : WithAttributes).Byte((int)source.Flags).Byte(family.AddressBits);
            writer.Address(source.Address);
            if (source.Vector is not { } vector) return writer;
            writer.Byte(LastAttribute | VectorAttribute).Byte(family.AddressBytes + (source.IsVectorBare ? 0 : 2));
            return source.IsVectorBare ? writer.Address(vector) : writer.EncodedUnicast(vector);
        }

        public PacketWriter EncodedChannel(Channel channel) =>
            writer.EncodedPrefix(Prefix.Host(channel.Group), 0).EncodedUnicast(channel.Source);

        public PacketWriter EncodedPrefix(Prefix prefix, int flags) =>
            writer.Byte((int)prefix.Family).Byte(0).Byte(flags).Byte(prefix.Length).Address(prefix.Address);
    }
}
