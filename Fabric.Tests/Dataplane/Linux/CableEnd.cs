using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>A packet socket on a device of the calling thread's namespace.</summary>
internal sealed class CableEnd : IDisposable
{
    private const int PacketFamily = 17, PacketLevel = 263, AuxiliaryData = 8, IgnoreOutgoing = 23;
    private const int ForceReceiveBuffer = 33, TagIsValid = 16;

    private readonly SafeFileHandle socket = Libc.OpenSocket(PacketFamily, Libc.RawSocket, "a test");
    private readonly byte[] buffer = GC.AllocateArray<byte>(2048, pinned: true);
    private readonly int[] control = GC.AllocateArray<int>(16, pinned: true);
    private readonly nint[] vector = GC.AllocateArray<nint>(2, pinned: true);

    public CableEnd(string device)
    {
        using var netlink = new NetlinkSocket();
        Libc.SetOption(socket, ForceReceiveBuffer, 64 << 20);
        foreach (var option in new[] { AuxiliaryData, IgnoreOutgoing }) Assert.Equal(0, setsockopt(socket, PacketLevel, option, [1], 4));
        byte[] everyProtocol = [PacketFamily, 0, 0, 3, .. BitConverter.GetBytes(netlink.FindLink(device).Index), .. new byte[12]];
        Assert.Equal(0, Libc.bind(socket, everyProtocol, everyProtocol.Length));
        (vector[0], vector[1]) = (AddressOf(buffer), buffer.Length);
    }

    public void Send(byte[] frame) => Assert.Equal(frame.Length, send(socket, frame, frame.Length, 0));

    /// <summary>The frames that are waiting, with the VLAN tag that the kernel took off put back.</summary>
    public List<byte[]> Drain(bool onlyUdpAndPim = true)
    {
        List<byte[]> frames = [];
        while ((int)recvmsg(socket, [0, 0, AddressOf(vector), 1, AddressOf(control), 64, 0], Libc.DontWait) is > 0 and var length)
        {
            if (onlyUdpAndPim && buffer[buffer[12] == 0x86 ? 20 : 23] is not (Frames.Udp or Frames.Pim)) continue;
            byte[] tag = (control[4] & TagIsValid) == 0 ? [] : [.. Frames.Word(control[8] >> 16), .. Frames.Word(control[8])];
            frames.Add([.. buffer[..12], .. tag, .. buffer[12..length]]);
        }

        return frames;
    }

    public void Dispose() => socket.Dispose();

    private static nint AddressOf<T>(T[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    [DllImport("libc")]
    private static extern int setsockopt(SafeFileHandle socket, int level, int option, int[] value, int length);

    [DllImport("libc")]
    private static extern nint send(SafeFileHandle socket, byte[] data, nint length, int flags);

    [DllImport("libc")]
    private static extern nint recvmsg(SafeFileHandle socket, nint[] header, int flags);
}
