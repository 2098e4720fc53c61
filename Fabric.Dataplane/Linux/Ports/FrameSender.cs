using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>A packet socket that only sends, and never blocks.</summary>
internal sealed class FrameSender : IDisposable
{
    private const ushort PacketFamily = 17;
    private const int ForceSendBuffer = 32, SendBuffer = 8 << 20, EthernetHeader = 14;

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

    public void Dispose() => socket.Dispose();

    /// <summary>struct sockaddr_ll.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 20)]
    private readonly record struct LinkAddress(ushort Family, ushort EtherType, int Device);
}
