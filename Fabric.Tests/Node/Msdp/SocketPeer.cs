using System.Net;
using System.Net.Sockets;
using System.Text;
using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;

namespace Fabric.Tests.Node.Msdp;

/// <summary>An MSDP peer on a Linux socket, which says what the test gives it and reads only when asked to.</summary>
internal sealed class SocketPeer(TestNamespace space, string address) : IDisposable
{
    private const int Md5Signature = 14;

    private readonly ByteQueue unread = new();
    private readonly HashSet<Channel> heard = [];
    private Socket socket;

    public Address Address => Address.Parse(address);

    /// <summary>Whether the router takes the connection within a second, and begins a session.</summary>
    public bool TryConnect(string router, string password = "")
    {
        socket?.Dispose();
        socket = space.Run(() => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
        socket.Bind(new IPEndPoint(IPAddress.Parse(address), 0));
        if (password is not "")
        {
            // struct tcp_md5sig.
            byte[] option =
            [
                2, 0, 0, 0, .. IPAddress.Parse(router).GetAddressBytes(), .. new byte[122], (byte)password.Length, .. new byte[5],
                .. Encoding.ASCII.GetBytes(password.PadRight(80, '\0')),
            ];
            socket.SetRawSocketOption((int)ProtocolType.Tcp, Md5Signature, option);
        }

        try
        {
            // Linux applies the first to connecting too.
            socket.SendTimeout = 1000;
            socket.ReceiveTimeout = (int)ChassisRig.Patience.TotalMilliseconds;
            socket.Connect(IPAddress.Parse(router), MsdpMessage.Port);
            socket.SendTimeout = socket.ReceiveTimeout;
            return Read();
        }
        catch (SocketException)
        {
            return false;
        }
    }

    public void Say(byte[] bytes) => socket.Send(bytes);

    public void Announce(IEnumerable<Channel> channels) => Say(Announcements.Of(Address, channels));

    public void AwaitSas(IReadOnlyCollection<Channel> channels)
    {
        while (heard.Count < channels.Count || !channels.All(heard.Contains)) Assert.True(Read(), $"The session of {address} has ended.");
    }

    public void AwaitEnd() => Assert.True(SpinWait.SpinUntil(() => !Read(), ChassisRig.Patience));

    public void Dispose() => socket?.Dispose();

    private bool Read()
    {
        Span<byte> bytes = stackalloc byte[16 << 10];
        var count = socket.Receive(bytes);
        unread.Add(bytes[..count]);
        while (MsdpMessage.Framing.Next(unread.Span) is > 0 and var length)
        {
            var (message, fault) = MsdpMessage.Parse(unread.Span[..length]);
            Assert.Null(fault);
            if (message is SourceActive sa) heard.UnionWith(sa.Entries);
            unread.Remove(length);
        }

        return count > 0;
    }
}
