using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Bgp.Wire;

/// <summary>RFC 4271, 4.2, with the capabilities of RFC 5492. Only the families of <see cref="BgpFamily.All"/> are kept.</summary>
internal sealed record Open(uint As, int HoldTime, Address Id, ValueList<BgpFamily> Families) : BgpMessage
{
    /// <summary>AS_TRANS, which stands in two bytes for a number that needs four (RFC 6793).</summary>
    public const ushort TransitionAs = 23456;

    private const byte Version = 4;
    private const byte Capabilities = 2;
    private const byte Multiprotocol = 1, Refresh = 2, FourByteAs = 65;

    public bool HasFourByteAs { get; init; } = true;

    public bool HasRefresh { get; init; } = true;

    public static ushort InTwoBytes(uint number) => number > ushort.MaxValue ? TransitionAs : (ushort)number;

    public static BgpMessage Read(ReadOnlySpan<byte> body)
    {
        var reader = new PacketReader(body);
        var (version, number, holdTime) = (reader.Byte(), reader.UInt16(), reader.UInt16());
        if (version is not Version) return new Fault(BgpError.UnsupportedVersion, $"it speaks BGP {version}", [0, Version]);
        var open = new Open(number, holdTime, reader.Address(Family.IPv4), []) { HasFourByteAs = false, HasRefresh = false };
        if (reader.Byte() != reader.Remaining) reader.Fail("the length of its parameters is wrong");

        List<BgpFamily?> families = [];
        while (reader.Remaining > 0)
        {
            var type = reader.Byte();
            if (type is not Capabilities) return new Fault(BgpError.UnsupportedParameter, $"its Open has a parameter of type {type}");
            var list = new PacketReader(reader.Bytes(reader.Byte()));
            while (list.Remaining > 0)
            {
                var code = list.Byte();
                var value = list.Bytes(list.Byte());
                if (code is Multiprotocol or FourByteAs && value.Length != 4) list.Fail($"capability {code} has {value.Length} bytes");
                else if (code is Multiprotocol) families.Add(NlriFormat.FamilyOf(value[0] << 8 | value[1], value[3]));
                else if (code is FourByteAs) open = open with { As = new PacketReader(value).UInt32(), HasFourByteAs = true };
                else if (code is Refresh) open = open with { HasRefresh = true };
            }

            if (list.Fault is { } inner) reader.Fail(inner);
        }

        return reader.Fault is { } fault ? new Fault(BgpError.MalformedOpen, $"in its Open, {fault}")
            : open.HoldTime is 1 or 2 ? new Fault(BgpError.UnacceptableHoldTime, $"its hold time is {open.HoldTime} s")
            : open.Id.IsAny ? new Fault(BgpError.BadIdentifier, "its identifier is 0.0.0.0")
            : open with { Families = families is [] ? [BgpFamily.IPv4Unicast] : [.. families.OfType<BgpFamily>().Distinct()] };
    }

    /// <summary>The capabilities that offer these families.</summary>
    public static byte[] Offering(IEnumerable<BgpFamily> families) =>
        [.. families.SelectMany(family => (byte[])[Multiprotocol, 4, 0, (byte)family.Family, 0, (byte)family.Safi])];

    public byte[] ToBytes()
    {
        var list = new PacketWriter().Bytes(Offering(Families));
        if (HasRefresh) list.Byte(Refresh).Byte(0);
        if (HasFourByteAs) list.Byte(FourByteAs).Byte(4).UInt32(As);
        var capabilities = list.ToArray();
        return Frame(MessageType.Open, new PacketWriter().Byte(Version).UInt16(InTwoBytes(As)).UInt16(HoldTime).Address(Id)
            .Byte(capabilities.Length + 2).Byte(Capabilities).Byte(capabilities.Length).Bytes(capabilities).ToArray());
    }
}
