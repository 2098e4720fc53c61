using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Unicast;

/// <summary>A card's unicast PIM, BFD, mtrace and ping: a socket and a reader for each class and family.</summary>
internal sealed class UnicastSockets : IDisposable
{
    private const int DatagramSocket = 2, ReusePort = 15, IPv6Level = 41, IPv6Only = 26, UdpChecksum = 6, PacketsBetweenPolls = 256;

    private readonly Dictionary<(Family Family, UnicastClass Class), RawSocket> sockets = [];
    private readonly Dictionary<(Family Family, UnicastClass Class), (int Number, SafeFileHandle Socket)> ports = [];
    private readonly List<ReaderThread> readers = [];

    public UnicastSockets()
    {
        try
        {
            foreach (var family in Families.Both.Where(family => family is Family.IPv4 || Sysctl.IPv6Forwarding.Read() is not null))
            {
                var kinds = Enum.GetValues<UnicastClass>().Where(kind => family is Family.IPv4 || kind is not UnicastClass.Mtrace1);
                foreach (var kind in kinds) sockets[(family, kind)] = new(family, kind);
                HoldPort(family, UnicastClass.Bfd, UnicastFilter.BfdPort);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Start(UnicastFilter filter, Func<int, InterfaceName> interfaceOf, IStackListener listener) =>
        readers.AddRange(Sources(filter, interfaceOf, listener).Select(source => new ReaderThread("unicast", [source])));

    /// <summary>For a caller that reads the sockets on a thread of its own, in place of <see cref="Start"/>.</summary>
    public IEnumerable<(SafeFileHandle Source, Func<bool> Read)> Sources(
        UnicastFilter filter, Func<int, InterfaceName> interfaceOf, IStackListener listener)
    {
        foreach (var socket in sockets.Values)
        {
            yield return (socket.Handle, Read);

            bool Read()
            {
                for (var i = 0; i < PacketsBetweenPolls && !socket.Handle.IsClosed && socket.Receive() is var (packet, device); i++)
                {
                    if (!filter.Admits(packet)) continue;
                    FinishChecksum(packet);
                    listener.OnUnicast(packet with { Interface = interfaceOf(device) });
                }

                return true;
            }
        }
    }

    /// <summary>Sends by a device, or by the routes if that is 0. Each class has its own send buffer too.</summary>
    public bool Send(HostPacket packet, int device) =>
        UnicastFilter.ClassOf(packet) is { } kind && sockets.TryGetValue((packet.Destination.Family, kind), out var socket)
        && socket.Send(packet, device);

    /// <summary>One thread at a time may call this.</summary>
    public void SetMtracePort(Family family, int? port)
    {
        var key = (family, UnicastClass.Mtrace2);
        if (!sockets.TryGetValue(key, out var socket) || ports.GetValueOrDefault(key).Number == (port ?? 0)) return;
        SocketFilter.Attach(socket.Handle, family, UnicastClass.Mtrace2, port);
        if (ports.Remove(key, out var held)) held.Socket.Dispose();
        if (port is { } number) HoldPort(family, UnicastClass.Mtrace2, number);
    }

    public void Dispose()
    {
        foreach (var reader in readers) reader.Dispose();
        foreach (var socket in sockets.Values) socket.Dispose();
        foreach (var (_, socket) in ports.Values) socket.Dispose();
    }

    /// <summary>Over veth and lo a sender leaves the UDP checksum to a NIC, so it holds only the pseudo-header's sum.</summary>
    private static void FinishChecksum(HostPacket packet)
    {
        if (packet is not { Protocol: HostPacket.Udp, Payload.Length: >= UdpChecksum + 2 }) return;
        var (field, start) = (packet.Payload.AsMemory(UdpChecksum), InternetSum.OfPseudoHeader(packet));
        if (BinaryPrimitives.ReadUInt16BigEndian(field.Span) != start) return;
        InternetSum.Seal(packet.Payload, UdpChecksum, start);

        // A checksum of zero would mean that there is none (RFC 768).
        if (field.Span is [0, 0, ..]) field.Span[..2].Fill(0xFF);
    }

    /// <summary>The kernel answers with port-unreachable unless a UDP socket has the port. Another program's serves as well.</summary>
    private void HoldPort(Family family, UnicastClass kind, int port)
    {
        var socket = Libc.OpenSocket(SocketAddresses.DomainOf(family), DatagramSocket, $"{kind}");
        ports[(family, kind)] = (port, socket);
        SocketFilter.RefuseAll(socket);
        Libc.SetOption(socket, ReusePort, 1);
        if (family is Family.IPv6) Libc.SetOption(socket, IPv6Only, 1, IPv6Level);
        var address = SocketAddresses.Of(Address.Any(family), port);
        if (Libc.bind(socket, address, address.Length) < 0) Errno.Last.Check($"take UDP port {port}", Errno.AddressInUse);
    }
}
