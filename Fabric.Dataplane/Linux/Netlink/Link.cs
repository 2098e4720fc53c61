using System.Runtime.InteropServices;
using System.Text;
using Fabric.Dataplane.Linux.Native;

namespace Fabric.Dataplane.Linux.Netlink;

[Flags]
internal enum LinkFlags : uint
{
    None = 0,
    Up = 1,
    Running = 0x40,
    NoArp = 0x80,
    Promiscuous = 0x100,
    AllMulticast = 0x200,
    LowerUp = 0x1_0000,
}

/// <summary>A network device. Its kind is its driver's name for virtual ones, such as veth.</summary>
internal sealed record Link(int Index, string Name, string Kind, bool IsEthernet, LinkFlags Flags, MacAddress Mac, int Mtu)
{
    /// <summary>The index of lo, in every namespace.</summary>
    public const int Loopback = 1;

    public bool IsUp => Flags.HasFlag(LinkFlags.Up);

    public bool HasCarrier => Flags.HasFlag(LinkFlags.Up | LinkFlags.Running | LinkFlags.LowerUp);
}

internal static class Links
{
    private const ushort Mac = 1, Name = 3, Mtu = 4, QueueLength = 13, Info = 18, Group = 27, Space = 28;
    private const ushort InfoKind = 1, InfoData = 2, VethPeer = 1, Ethernet = 1;

    extension(NetlinkSocket netlink)
    {
        public List<Link> AllLinks() => netlink.Dump(MessageType.GetLink, About(0), Read);

        /// <summary>Asking for one device also makes the kernel act on a change of carrier that it had put off.</summary>
        public Link? FindLink(string name) => Encoding.UTF8.GetByteCount(name) > DeviceRequest.LongestName
            ? null
            : Find(netlink, Named(name));

        public Link? FindLink(int index) => Find(netlink, About(index));

        /// <summary>Creates two devices, both down, of which each receives what the other sends.</summary>
        /// <remarks>Each may be given its index, and the peer another namespace.</remarks>
        public Errno AddVeth(string name, MacAddress mac, string peer, int index = 0, SafeHandle? peerSpace = null, int peerIndex = 0)
        {
            var address = new byte[6];
            mac.Write(address);
            var other = peerSpace is null ? Named(peer, peerIndex) : Named(peer).Add(Space, (int)peerSpace.DangerousGetHandle());
            var data = new NetlinkRequest().AddBytes(VethPeer, other.Bytes);
            var info = new NetlinkRequest().AddBytes(InfoKind, "veth"u8).AddBytes(InfoData, data.Bytes);
            var request = Named(name, index).AddBytes(Mac, address).AddBytes(Info, info.Bytes);
            return netlink.Execute(MessageType.NewLink, request, MessageFlags.Create | MessageFlags.Exclusive);
        }

        public void SetFlag(Link link, LinkFlags flag, bool on) => netlink
            .Execute(MessageType.SetLink, NetlinkRequest.With(new Header(0, 0, link.Index, on ? flag : default, flag)))
            .Check($"turn {flag} {(on ? "on" : "off")} for {link.Name}", Errno.NoDevice);

        /// <summary>Makes the kernel tell every listener of a device that is up and in no group, though nothing has changed.</summary>
        public void Announce(int device) =>
            netlink.Execute(MessageType.SetLink, About(device).Add(Group, 0)).Check("announce a device", Errno.NoDevice);

        public void SetMtu(Link link, int bytes) =>
            netlink.Execute(MessageType.SetLink, About(link.Index).Add(Mtu, bytes)).Check($"set the MTU of {link.Name}", Errno.NoDevice);

        public void SetMac(Link link, MacAddress mac)
        {
            var address = new byte[6];
            mac.Write(address);
            netlink.Execute(MessageType.SetLink, About(link.Index).AddBytes(Mac, address)).Check($"address {link.Name}", Errno.NoDevice);
        }

        public void SetQueueLength(Link link, int frames) =>
            netlink.Execute(MessageType.SetLink, About(link.Index).Add(QueueLength, frames)).Check($"size the queue of {link.Name}");

        /// <summary>Deletes devices by way of a group that is the caller's alone. That is faster than one by one.</summary>
        public void Delete(IEnumerable<Link> links, uint group)
        {
            // No signal interrupts a deletion, so each is kept short.
            foreach (var some in links.Chunk(32))
            {
                foreach (var link in some)
                    netlink.Execute(MessageType.SetLink, About(link.Index).Add(Group, group)).Check($"delete {link.Name}", Errno.NoDevice);
                netlink.Execute(MessageType.DeleteLink, About(0).Add(Group, group)).Check("delete devices", Errno.NoDevice);
            }
        }

        public void Delete(Link link) =>
            netlink.Execute(MessageType.DeleteLink, About(link.Index)).Check($"delete {link.Name}", Errno.NoDevice);
    }

    private static NetlinkRequest About(int index) => NetlinkRequest.With(new Header(0, 0, index, default, default));

    private static NetlinkRequest Named(string name, int index = 0) => About(index).AddBytes(Name, Encoding.UTF8.GetBytes(name + '\0'));

    private static Link? Find(NetlinkSocket netlink, NetlinkRequest request)
    {
        Link? link = null;
        netlink.Execute(MessageType.GetLink, request, reply: message => link = Read(message)).Check("look up a device", Errno.NoDevice);
        return link;
    }

    private static Link Read(NetlinkMessage message)
    {
        var header = message.Header<Header>();
        var attributes = message.AttributesAfter<Header>();
        var mac = attributes[Mac] is { Length: 6 } bytes ? MacAddress.Read(bytes) : default;
        var kind = new Attributes(attributes[Info]).Text(InfoKind);
        return new(header.Index, attributes.Text(Name), kind, header.Type == Ethernet, header.Flags, mac, attributes.Number<int>(Mtu));
    }

    /// <summary>struct ifinfomsg.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(ushort Family, ushort Type, int Index, LinkFlags Flags, LinkFlags Change);
}
