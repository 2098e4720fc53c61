using System.Net;
using System.Net.Sockets;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Unicast;

namespace Fabric.Dataplane.Linux.Tcp;

/// <summary>What a peer's settings are to a Linux socket.</summary>
internal static class TcpOptions
{
    private const int IpLevel = 0, TypeOfService = 1, IPv6Level = 41, TrafficClass = 67, TcpLevel = 6;
    private const int Md5SignatureExtended = 32;

    // struct tcp_md5sig.
    private const int FlagsOffset = 128, PrefixLengthOffset = 129, KeyLengthOffset = 130, KeyOffset = 136, SignatureSize = 216;
    private const byte HasPrefixLength = 1;

    public static IPEndPoint EndPointOf(Address address, int port)
    {
        Span<byte> bytes = stackalloc byte[16];
        return new(new IPAddress(bytes[..address.Write(bytes)]), port);
    }

    public static (Address Address, int Port) Read(EndPoint? end) =>
        end is IPEndPoint ip ? (Address.Read(ip.Address.GetAddressBytes()), ip.Port) : default;

    public static void Apply(Socket socket, TcpPeer peer)
    {
        var family = peer.Remote.Family;
        (socket.Ttl, socket.NoDelay) = (peer.Ttl, true);
        var dscp = BitConverter.GetBytes(TcpPeer.Dscp << 2);
        socket.SetRawSocketOption(family.Pick(IpLevel, IPv6Level), family.Pick(TypeOfService, TrafficClass), dscp);
        if (peer.Key.Length > 0) SetKey(socket, Prefix.Host(peer.Remote), peer.Key);
    }

    /// <summary>An empty key removes the one that is there.</summary>
    public static void SetKey(Socket socket, Prefix remote, byte[] key)
    {
        var option = new byte[SignatureSize];
        SocketAddresses.Of(remote.Address).CopyTo(option, 0);
        (option[FlagsOffset], option[PrefixLengthOffset]) = (HasPrefixLength, (byte)remote.Length);
        BitConverter.GetBytes((ushort)key.Length).CopyTo(option, KeyLengthOffset);
        key.CopyTo(option, KeyOffset);
        socket.SetRawSocketOption(TcpLevel, Md5SignatureExtended, option);
    }
}
