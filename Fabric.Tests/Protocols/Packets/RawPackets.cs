using Fabric.Protocols.Packets;

namespace Fabric.Tests.Protocols.Packets;

/// <summary>Packets written out by hand, and damaged ones.</summary>
internal static class RawPackets
{
    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    /// <summary>The message with its checksum cleared, once that has been found right.</summary>
    public static byte[] WithoutChecksum(Datagram datagram)
    {
        Assert.True(datagram.HasRightChecksum);
        return [.. datagram.Payload.Span[..2], 0, 0, .. datagram.Payload.Span[4..]];
    }

    /// <summary>The packet with another message, and a right checksum where there is room for one.</summary>
    public static Datagram Carrying(this Datagram datagram, byte[] message) => message.Length < 4
        ? datagram with { Payload = message }
        : Datagram.Checksummed(datagram.Source, datagram.Destination, datagram.Protocol, [.. message[..2], 0, 0, .. message[4..]]) with
        {
            HasRouterAlert = datagram.HasRouterAlert,
        };

    /// <summary>A copy with up to three bytes changed, often to the extremes that counts and lengths are weakest at.</summary>
    public static byte[] Mutate(ReadOnlySpan<byte> original, Random random)
    {
        var bytes = original.ToArray();
        for (var i = random.Next(3); i >= 0; i--)
        {
            bytes[random.Next(bytes.Length)] = random.GetItems<byte>([0, 1, 0xFF, (byte)random.Next(256)], 1)[0];
        }

        return bytes;
    }
}
