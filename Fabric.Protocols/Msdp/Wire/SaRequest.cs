using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Msdp.Wire;

/// <summary>Asks for a group's sources. RFC 3618 keeps only its type; the layout is that of the drafts before it.</summary>
internal sealed record SaRequest(Address Group) : MsdpMessage(MsdpType.SaRequest)
{
    private const int Length = 8;

    public static SaRequest Read(ref PacketReader reader)
    {
        reader.Byte();
        return new(reader.Address(Family.IPv4));
    }

    public override byte[] Write() => Begin(Length).Byte(0).Address(Group).ToArray();
}
