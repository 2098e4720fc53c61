using System.Buffers.Binary;

namespace Fabric.Tests.Dataplane;

/// <summary>Builds frames field by field from RFC 791 and RFC 8200, with none of the forwarder's code.</summary>
internal static class Frames
{
    public const byte HopByHop = 0, Igmp = 2, Udp = 17, FragmentHeader = 44, IcmpV6 = 58, Pim = 103;

    public static MacAddress HostMac => new(0x0200_0000_00AA);

    /// <summary>A numbered UDP packet whose IP length is <paramref name="size"/>.</summary>
    public static byte[] Data(Channel channel, byte ttl = 64, int size = 100, int number = 0, MacAddress? from = null)
    {
        var udp = new byte[size - channel.Family.Pick(20, 40)];
        BinaryPrimitives.WriteUInt32BigEndian(udp, 0x1388_1388);
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(4), (ushort)udp.Length);
        BinaryPrimitives.WriteInt32BigEndian(udp.AsSpan(^4), number);
        return Ip(channel, Udp, udp, ttl, from);
    }

    public static int NumberOf(byte[] frame) => BinaryPrimitives.ReadInt32BigEndian(frame.AsSpan(^4));

    public static byte[] Ip(Channel channel, byte protocol, byte[] payload, byte ttl = 1, MacAddress? from = null, byte[] options = null)
    {
        var (source, group) = (channel.Source.ToIPAddress().GetAddressBytes(), channel.Group.ToIPAddress().GetAddressBytes());
        var mac = new byte[6];
        (from ?? HostMac).Write(mac);
        if (channel.Family is Family.IPv6)
        {
            return
            [
                0x33, 0x33, .. group[12..], .. mac, 0x86, 0xDD,
                0x60, 0, 0, 0, .. Word(payload.Length), protocol, ttl, .. source, .. group, .. payload,
            ];
        }

        options ??= [];
        byte[] header =
        [
            (byte)(0x45 + options.Length / 4), 0, .. Word(20 + options.Length + payload.Length), 0, 0, 0, 0,
            ttl, protocol, 0, 0, .. source, .. group, .. options,
        ];
        Word(Checksum(header)).CopyTo(header, 10);
        return [1, 0, 0x5E, (byte)(group[1] & 0x7F), group[2], group[3], .. mac, 8, 0, .. header, .. payload];
    }

    public static Channel Channel(string source, string group) => new(Address.Parse(source), Address.Parse(group));

    public static Channel Sample(string family) =>
        family == "IPv4" ? Channel("10.0.1.100", "232.1.1.1") : Channel("2001:db8:1::100", "ff3e::8000:1");

    /// <summary>RFC 1071. It is 0 over bytes that hold their own valid checksum.</summary>
    public static int Checksum(byte[] bytes)
    {
        var sum = bytes.Select((octet, i) => i % 2 == 0 ? octet << 8 : octet).Sum();
        while (sum > 0xFFFF) sum = (sum & 0xFFFF) + (sum >> 16);
        return ~sum & 0xFFFF;
    }

    public static byte[] With(this byte[] frame, int offset, params byte[] bytes) =>
        [.. frame[..offset], .. bytes, .. frame[(offset + bytes.Length)..]];

    public static byte[] Tagged(byte[] frame, int vlan) => [.. frame[..12], 0x81, 0, .. Word(vlan), .. frame[12..]];

    public static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];
}
