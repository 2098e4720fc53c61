using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>
/// A persistent tap device by which the forwarder hands frames to the card. While no process has it open it has no carrier
/// and queues nothing, so a new process never reads stale frames.
/// </summary>
internal sealed class PuntTap : IDisposable
{
    public const string Driver = "/dev/net/tun";

    private const uint SetInterface = 0x4004_54CA, SetPersistent = 0x4004_54CB;
    private const int TapWithoutPrefix = 0x1002, ServiceTag = 0x88A8, TagOffset = 12, TagSize = 4, FramesBetweenPolls = 256;

    // The reason of a snooped frame, which has its VLAN in place of a row, and the names of its bridge and its port in four more tags.
    private const int Snooped = 4;

    // Room for the whole burst of several ports at once. Linux 7.3 refuses a longer queue.
    private const int QueueLength = 32_767;

    private readonly SafeFileHandle file =
        Libc.Own(Libc.open(Driver, Libc.ReadWrite | Libc.NonBlocking | Libc.CloseOnExec), $"open {Driver}");
    private readonly byte[] buffer = new byte[ushort.MaxValue + 64];
    private readonly string name;
    private ReaderThread? reader;

    public PuntTap(string name, NetlinkSocket netlink, TimeProvider time)
    {
        this.name = name;
        try
        {
            Create(time);
            var link = netlink.FindLink(name) ?? throw Errno.NoDevice.Failure($"create {name}");
            Sysctl.Of(Family.IPv6, name, "disable_ipv6").Write(1);
            netlink.SetQueueLength(link, QueueLength);
            netlink.SetFlag(link, LinkFlags.Up, true);
            Device = netlink.FindLink(name)?.Index ?? link.Index;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public int Device { get; }

    public void Start(Func<int, InterfaceName> portInRow, IPlatformListener listener) => reader = new(name, file, () =>
    {
        for (var i = 0; i < FramesBetweenPolls && !file.IsClosed; i++)
        {
            var length = (int)Libc.read(file, buffer, buffer.Length);
            if (length < 0) return Errno.Last is Errno.TryAgain or Errno.Interrupted;
            if (length < TagOffset + 3 * TagSize || Word(0) != ServiceTag) continue;
            var (reason, number) = (Word(2) >> 13, Word(2) & 0xFFF);
            if (reason == Snooped) listener.OnSnooped(NameAt(6), NameAt(14), number, Without(tags: 5, length));
            else listener.OnPunt(portInRow(number), (PuntReason)reason, Without(tags: 1, length));
        }

        return true;
    });

    public void Dispose()
    {
        reader?.Dispose();
        file.Dispose();
    }

    private int Word(int offset) => BinaryPrimitives.ReadUInt16BigEndian(buffer.AsSpan(TagOffset + offset));

    private InterfaceName NameAt(int offset) => new((uint)(Word(offset) << 16 | Word(offset + TagSize)));

    private byte[] Without(int tags, int length) =>
        [.. buffer.AsSpan(0, TagOffset), .. buffer.AsSpan((TagOffset + tags * TagSize)..length)];

    private unsafe void Create(TimeProvider time)
    {
        // A process that was just killed may not have let go yet.
        var error = Patience.Retry(time, TimeSpan.FromSeconds(3), Errno.Busy, () =>
        {
            var request = new DeviceRequest(name, TapWithoutPrefix);
            return Libc.ioctl(file, SetInterface, &request) < 0 ? Errno.Last : Errno.None;
        });
        if (error is Errno.Busy) throw new PlatformException($"Another process has this line card open ({name}). Stop it first.");
        error.Check($"create {name}");
        if (Libc.ioctl(file, SetPersistent, (void*)1) < 0) throw Errno.Last.Failure($"make {name} persistent");
    }
}
