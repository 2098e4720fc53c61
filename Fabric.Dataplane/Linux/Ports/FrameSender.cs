using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>A packet socket that only sends, and never blocks.</summary>
internal sealed class FrameSender : IDisposable
{
    private const ushort PacketFamily = 17;
    private const int ForceSendBuffer = 32, SendBuffer = 8 << 20, EthernetHeader = 14;
    private const int GetName = 0x8910, GetFlags = 0x8913, Running = 0x40;

    private readonly SafeFileHandle socket = Libc.OpenSocket(PacketFamily, Libc.RawSocket, "sending frames");

    public FrameSender() => Libc.SetOption(socket, ForceSendBuffer, SendBuffer);

    public unsafe bool Send(int device, ReadOnlySpan<byte> frame)
    {
        if (frame.Length < EthernetHeader) return false;
        var address = new LinkAddress(PacketFamily, MemoryMarshal.Read<ushort>(frame[12..]), device);
        try
        {
            return Libc.sendto(socket, frame, frame.Length, Libc.DontWait, &address, sizeof(LinkAddress)) == frame.Length;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    /// <summary>Whether a device is up and has carrier. <see cref="Send"/> succeeds without carrier, and the frame is lost.</summary>
    public unsafe bool IsRunning(int device)
    {
        // struct ifreq: the name, and then first the index and later the flags.
        var request = stackalloc int[10];
        request[4] = device;
        try
        {
            return Libc.ioctl(socket, GetName, request) == 0 && Libc.ioctl(socket, GetFlags, request) == 0 && (request[4] & Running) != 0;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    public void Dispose() => socket.Dispose();

    /// <summary>struct sockaddr_ll.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 20)]
    private readonly record struct LinkAddress(ushort Family, ushort EtherType, int Device);
}
