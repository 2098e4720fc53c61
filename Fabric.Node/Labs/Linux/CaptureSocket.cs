using System.Buffers.Binary;
using System.Net;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Node.Labs.Linux;

/// <summary>Receives every frame that comes into any device of the namespace in which it was opened.</summary>
internal sealed class CaptureSocket : IDisposable
{
    private const int PacketFamily = 17, EveryProtocol = 3, ForceReceiveBuffer = 33;
    private const int PacketLevel = 263, Statistics = 6, AuxiliaryData = 8, IgnoreOutgoing = 23;
    private const int HasVlanTag = 0x10;

    /// <summary>The kernel doubles this and charges about 1 KB a frame, so it holds some ten seconds at 10,000 frames/s.</summary>
    private const int BufferBytes = 64 << 20;

    private readonly byte[] buffer = new byte[ushort.MaxValue];

    public CaptureSocket()
    {
        Libc.SetOption(Handle, ForceReceiveBuffer, BufferBytes);
        Handle.SetOption(PacketLevel, AuxiliaryData, 1, "ask for VLAN tags");
        Handle.SetOption(PacketLevel, IgnoreOutgoing, 1, "capture in one direction");
        var address = MemoryMarshal.AsBytes([new LinkAddress(PacketFamily, IPAddress.HostToNetworkOrder((short)EveryProtocol), Device: 0)]);
        if (Libc.bind(Handle, address, address.Length) < 0) throw Errno.Last.Failure("capture frames");
    }

    public SafeFileHandle Handle { get; } = Libc.OpenSocket(PacketFamily, Libc.RawSocket, "capturing frames");

    /// <summary>The next frame and the index of its device, or null if none is waiting.</summary>
    public unsafe (int Device, byte[] Frame)? Receive()
    {
        var (from, control) = (default(LinkAddress), default(Control));
        int length;
        fixed (byte* bytes = buffer)
        {
            var vector = stackalloc nint[] { (nint)bytes, buffer.Length };
            var message = new SystemCalls.MessageHeader(
                (nint)(&from), sizeof(LinkAddress), (nint)vector, 1, (nint)(&control), sizeof(Control), 0);
            length = (int)SystemCalls.recvmsg(Handle, &message, Libc.DontWait);
        }

        if (length < 0) return null;
        if ((control.Status & HasVlanTag) == 0) return (from.Device, buffer[..length]);

        // The kernel has moved the tag out of the frame.
        Span<byte> tag = stackalloc byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(tag, (uint)control.TagType << 16 | control.Tag);
        return (from.Device, [.. buffer.AsSpan(..12), .. tag, .. buffer.AsSpan(12..length)]);
    }

    /// <summary>The frames that found the buffer full, since the last call.</summary>
    public uint TakeDropped()
    {
        Span<uint> packetsAndDrops = stackalloc uint[2];
        var length = 2 * sizeof(uint);
        return SystemCalls.getsockopt(Handle, PacketLevel, Statistics, packetsAndDrops, ref length) == 0
            ? packetsAndDrops[1]
            : throw Errno.Last.Failure("read the capture's statistics");
    }

    public void Dispose() => Handle.Dispose();

    /// <summary>struct sockaddr_ll.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 20)]
    private readonly record struct LinkAddress(ushort Family, short Protocol, int Device);

    /// <summary>A struct cmsghdr, and the struct tpacket_auxdata after it.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Control(
        nint Length, int Level, int Type, uint Status, uint FrameLength, uint SnapLength, uint Offsets, ushort Tag, ushort TagType);
}
