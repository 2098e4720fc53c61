using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>An ARP request or reply (RFC 826), or a Neighbor Solicitation or Advertisement (RFC 4861), which say the same things.</summary>
/// <param name="IsQuestion">Whether it asks for the MAC address of <paramref name="Target"/>.</param>
/// <param name="Sender">Who asks, or the address that the answer is about.</param>
/// <param name="SenderMac">The MAC address of <paramref name="Sender"/>.</param>
/// <param name="Target">Who is asked, or who gets the answer.</param>
internal sealed record NeighborMessage(bool IsQuestion, Address Sender, MacAddress SenderMac, Address Target)
{
    private const ushort ArpType = 0x0806;
    private const byte Solicitation = 135, Advertisement = 136, FromRouter = 0x80, Solicited = 0x40, Override = 0x20, OnLink = 255;
    private const int ArpLength = 28, DiscoveryLength = 24;

    private static readonly Address SolicitedNodes = Address.Parse("ff02::1:ff00:0"), AllNodes = Address.Parse("ff02::1");

    public static MacAddress Broadcast => new(0xFFFF_FFFF_FFFF);

    /// <summary>IPv4 over Ethernet, and the high byte of the operation.</summary>
    private static ReadOnlySpan<byte> ArpHead => [0, 1, 8, 0, 6, 4, 0];

    public static NeighborMessage? ReadArp(ReadOnlySpan<byte> typeAndPayload) =>
        typeAndPayload is [ArpType >> 8, ArpType & 0xFF, .. { Length: >= ArpLength } arp] && arp.StartsWith(ArpHead) && arp[7] is 1 or 2
            ? new(arp[7] == 1, Address.Read(arp[14..18]), MacAddress.Read(arp[8..]), Address.Read(arp[24..28]))
            : null;

    /// <summary>Reads an ICMP message. Where it has no link-layer address option, the frame's source stands in.</summary>
    public static NeighborMessage? ReadDiscovery(HostPacket icmp, MacAddress from)
    {
        if (icmp is not { HopLimit: OnLink, Payload: [Solicitation or Advertisement, 0, ..] and { Length: >= DiscoveryLength } message })
            return null;
        var (isQuestion, subject) = (message[0] == Solicitation, Address.Read(message.AsSpan(8, 16)));
        if (icmp.Source.Family is Family.IPv4 || subject.Family is Family.IPv4) return null;
        for (var options = message.AsSpan(DiscoveryLength); options.Length > 0; options = options[(options[1] * 8)..])
        {
            if (options.Length < 8 || options[1] == 0 || options[1] * 8 > options.Length) return null;
            if (options[0] == OptionOf(isQuestion)) from = MacAddress.Read(options[2..]);
        }

        return isQuestion ? new(true, icmp.Source, from, subject) : new(false, subject, from, icmp.Destination);
    }

    /// <summary>Sends it: an answer to the MAC address that asked, and a question to all who may know.</summary>
    public void Send(IRoutedDevice device, bool isRouter, MacAddress asker = default)
    {
        if (Target.Family is Family.IPv4)
        {
            byte[] arp = [.. ArpHead, (byte)(IsQuestion ? 1 : 2), .. new byte[20]];
            SenderMac.Write(arp.AsSpan(8));
            Sender.Write(arp.AsSpan(14));
            asker.Write(arp.AsSpan(18));
            Target.Write(arp.AsSpan(24));
            device.Transmit(IsQuestion ? Broadcast : asker, ArpType, arp);
            return;
        }

        // A node that probes for a duplicate has no address yet, so all nodes get the answer (RFC 4861, 7.2.4).
        var to = IsQuestion ? SolicitedNodes.Plus((uint)Target.Low & 0xFF_FFFF) : Target.IsAny ? AllNodes : Target;
        var flags = IsQuestion ? 0 : Override | (isRouter ? FromRouter : 0) | (Target.IsAny ? 0 : Solicited);
        byte[] message =
            [IsQuestion ? Solicitation : Advertisement, 0, 0, 0, (byte)flags, .. new byte[19], OptionOf(IsQuestion), 1, .. new byte[6]];
        (IsQuestion ? Target : Sender).Write(message.AsSpan(8));
        SenderMac.Write(message.AsSpan(DiscoveryLength + 2));
        var packet = IpPacket.Of(Icmp.Packet(Sender, to, message) with { HopLimit = OnLink });
        device.Transmit(to.IsMulticast ? MacAddress.OfGroup(to) : asker, packet);
    }

    /// <summary>Source Link-Layer Address, or Target Link-Layer Address.</summary>
    private static byte OptionOf(bool isQuestion) => (byte)(isQuestion ? 1 : 2);
}
