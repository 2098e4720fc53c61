namespace Fabric.Dataplane.Linux.Unicast;

/// <summary>struct sockaddr_in and sockaddr_in6.</summary>
internal static class SocketAddresses
{
    public static byte DomainOf(Family family) => family.Pick<byte>(2, 10);

    public static byte[] Of(Address address, int port = 0)
    {
        byte[] bytes = [DomainOf(address.Family), 0, (byte)(port >> 8), (byte)port, .. new byte[address.Family.Pick(12, 24)]];
        address.Write(bytes.AsSpan(address.Family.Pick(4, 8)));
        return bytes;
    }

    public static Address Read(ReadOnlySpan<byte> bytes, Family family) =>
        Address.Read(bytes.Slice(family.Pick(4, 8), family.AddressBytes));
}
