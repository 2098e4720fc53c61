using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Unicast;

/// <summary>
/// A raw IP socket for one class of packets in one family. The kernel routes, fragments and reassembles for it,
/// and gives a copy of each packet to every such socket, so all cards hear it.
/// </summary>
internal sealed unsafe class RawSocket : IDisposable
{
    private const int ForceSendBuffer = 32, ForceReceiveBuffer = 33, BufferSize = 4 << 20, MtuDiscovery = 10;
    private const int NeverSetDontFragment = 0, AlwaysSetDontFragment = 2;
    private const int ControlSize = 128, ControlHeader = 16, AddressSize = 28;

    // Every VPN instance has a set of these sockets, and one thread for them all.
    [ThreadStatic]
    private static byte[]? threadBuffer;

    private readonly Family family;
    private readonly byte protocol;

    public RawSocket(Family family, UnicastClass kind)
    {
        this.family = family;
        protocol = kind switch
        {
            UnicastClass.Bfd or UnicastClass.Mtrace2 => HostPacket.Udp,
            UnicastClass.Mtrace1 => HostPacket.Igmp,
            UnicastClass.Echo => UnicastFilter.IcmpOf(family),
            _ => HostPacket.Pim,
        };
        Handle = Libc.OpenSocket(SocketAddresses.DomainOf(family), Libc.RawSocket, $"unicast {family}", protocol);
        SocketFilter.Attach(Handle, family, kind);
        Libc.SetOption(Handle, ForceSendBuffer, BufferSize);
        Libc.SetOption(Handle, ForceReceiveBuffer, BufferSize);
        foreach (var wanted in family.Pick<int[]>([8, 12, 13], [49, 51, 66])) Libc.SetOption(Handle, wanted, 1, Level);

        // Mtrace2 must not be fragmented (RFC 8487, section 3).
        var discovery = kind is UnicastClass.Mtrace2 ? AlwaysSetDontFragment : NeverSetDontFragment;
        if (family is Family.IPv4) Libc.SetOption(Handle, MtuDiscovery, discovery, Level);
    }

    public SafeFileHandle Handle { get; }

    private int Level => family.Pick(0, 41);

    // The control messages that the options 8, 12 and 13, or 49, 51 and 66, ask for.
    private int PacketInfo => family.Pick(8, 50);

    private int HopLimit => family.Pick(2, 52);

    private int TrafficClass => family.Pick(1, 67);

    /// <summary>Sends by a device, or by the routes if that is 0.</summary>
    public bool Send(HostPacket packet, int device)
    {
        // struct in_pktinfo, or in6_pktinfo.
        Span<byte> info = stackalloc byte[family.Pick(12, 20)];
        packet.Source.Write(info[family.Pick(4, 0)..]);
        MemoryMarshal.Write(info[family.Pick(0, 16)..], device);
        byte[] control =
        [
            .. Control(PacketInfo, info),
            .. Control(HopLimit, BitConverter.GetBytes((int)packet.HopLimit)),
            .. Control(TrafficClass, BitConverter.GetBytes(packet.Dscp << 2)),
        ];
        var to = SocketAddresses.Of(packet.Destination);
        fixed (byte* name = to, data = packet.Payload, controls = control)
        {
            var vector = new Vector(data, packet.Payload.Length);
            var message = new Message(name, to.Length, &vector, controls, control.Length);
            try
            {
                return Libc.sendmsg(Handle, &message, Libc.DontWait) == packet.Payload.Length;
            }
            catch (ObjectDisposedException)
            {
                return false;
            }
        }
    }

    /// <summary>The next packet that waits, and the device that it came in by. One thread calls this.</summary>
    public (HostPacket Packet, int Device)? Receive()
    {
        var buffer = threadBuffer ??= new byte[ushort.MaxValue];
        var name = stackalloc byte[AddressSize];
        var controls = stackalloc byte[ControlSize];
        fixed (byte* data = buffer)
        {
            var vector = new Vector(data, buffer.Length);
            var message = new Message(name, AddressSize, &vector, controls, ControlSize);
            var length = (int)Libc.recvmsg(Handle, &message, Libc.DontWait);
            if (length < 0) return null;

            var control = new ReadOnlySpan<byte>(controls, (int)message.ControlLength);
            var info = Find(control, PacketInfo);

            // Only IPv4 comes with its header.
            var packet = new HostPacket(
                SocketAddresses.Read(new(name, AddressSize), family),
                Address.Read(info.Slice(family.Pick(8, 0), family.AddressBytes)),
                protocol,
                buffer[family.Pick((buffer[0] & 0xF) * 4, 0)..length])
            {
                HopLimit = Find(control, HopLimit)[0],
                Dscp = (byte)(Find(control, TrafficClass)[0] >> 2),
            };
            return (packet, MemoryMarshal.Read<int>(info[family.Pick(0, 16)..]));
        }
    }

    public void Dispose() => Handle.Dispose();

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> control, int type)
    {
        while (MemoryMarshal.Read<int>(control[12..]) != type) control = control[Aligned(MemoryMarshal.Read<int>(control))..];
        return control[ControlHeader..];
    }

    private static int Aligned(int length) => (length + 7) & ~7;

    /// <summary>struct cmsghdr, and its data.</summary>
    private byte[] Control(int type, ReadOnlySpan<byte> data)
    {
        var bytes = new byte[Aligned(ControlHeader + data.Length)];
        MemoryMarshal.AsBytes<int>([ControlHeader + data.Length, 0, Level, type]).CopyTo(bytes);
        data.CopyTo(bytes.AsSpan(ControlHeader));
        return bytes;
    }

    /// <summary>struct iovec.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly struct Vector(byte* data, nint length)
    {
        public readonly byte* Data = data;
        public readonly nint Length = length;
    }

    /// <summary>struct msghdr.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 56)]
    private readonly struct Message(byte* name, int nameLength, Vector* vector, byte* control, nint controlLength)
    {
        public readonly byte* Name = name;
        public readonly int NameLength = nameLength;
        public readonly Vector* Vectors = vector;
        public readonly nint VectorCount = 1;
        public readonly byte* Control = control;
        public readonly nint ControlLength = controlLength;
    }
}
