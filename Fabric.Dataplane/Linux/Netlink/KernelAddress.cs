using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>An address on a device. The protocol number says who put it there.</summary>
internal sealed record KernelAddress(int Device, Prefix Prefix, byte Protocol, uint Metric)
{
    /// <summary>IFAPROT_KERNEL_LL: the link-local address that the kernel makes up.</summary>
    public const byte Generated = 3;

    public static uint MetricOf(InterfaceName loopback) => (uint)loopback.Index + 1;
}

internal static class KernelAddresses
{
    private const ushort Peer = 1, Local = 2, Flags = 8, Metric = 9, Protocol = 11;
    private const uint NoDuplicateDetection = 2, NoPrefixRoute = 0x200;

    extension(NetlinkSocket netlink)
    {
        public List<KernelAddress> AllAddresses() => netlink.Dump(MessageType.GetAddress, NetlinkRequest.With(default(Header)), Read);

        /// <summary>Adds an address that is usable at once. One that is there already stays its owner's.</summary>
        public Errno Add(KernelAddress address)
        {
            // With a prefix route on lo, the kernel would take the whole subnet for its own.
            var flags = address.Prefix.Family.Pick(0u, NoDuplicateDetection) | (address.Device == Link.Loopback ? NoPrefixRoute : 0);
            var request = About(address).Add(Flags, flags).Add(Protocol, address.Protocol).Add(Metric, address.Metric);
            return netlink.Execute(MessageType.NewAddress, request, MessageFlags.Create | MessageFlags.Exclusive);
        }

        /// <summary>Gives a device exactly these addresses of that mark and metric, and leaves the others alone.</summary>
        public void Reconcile(InterfaceName name, int device, byte mark, Prefix[] addresses, List<KernelAddress> present)
        {
            // All loopbacks share lo. The metric, of no use without a prefix route, tells whose an address is.
            var metric = name.HasDevice ? 0 : KernelAddress.MetricOf(name);

            // Neighbors must know a router by one link-local address, so the kernel's gives way to another.
            var displaces = addresses.Any(address => address.Address.IsLinkLocal);
            var here = present.Where(address => address.Device == device).ToLookup(address => !addresses.Contains(address.Prefix)
                && ((address.Protocol == mark && address.Metric == metric) || (address.Protocol == KernelAddress.Generated && displaces)));
            foreach (var stale in here[true]) netlink.Delete(stale);

            var results = addresses.Except(here[false].Select(address => address.Prefix))
                .Select(prefix => (Prefix: prefix, Error: netlink.Add(new(device, prefix, mark, metric)))).ToList();
            foreach (var (prefix, error) in results) error.Check($"give {name} the address {prefix}", Errno.Exists, Errno.NoDevice);
        }

        public void Delete(KernelAddress address) => netlink.Execute(MessageType.DeleteAddress, About(address))
            .Check($"remove the address {address.Prefix}", Errno.NoDevice, Errno.AddressNotAvailable);
    }

    private static NetlinkRequest About(KernelAddress address) => NetlinkRequest
        .With(new Header(KernelFamily.Of(address.Prefix.Family), (byte)address.Prefix.Length, 0, 0, address.Device))
        .AddAddress(Local, address.Prefix.Address)
        .AddAddress(Peer, address.Prefix.Address);

    private static KernelAddress? Read(NetlinkMessage message)
    {
        var header = message.Header<Header>();
        var attributes = message.AttributesAfter<Header>();
        return KernelFamily.Read(header.Family) is not null && (attributes.AddressAt(Local) ?? attributes.AddressAt(Peer)) is { } address
            ? new(header.Device, new(address, header.Length), attributes.Number<byte>(Protocol), attributes.Number<uint>(Metric))
            : null;
    }

    /// <summary>struct ifaddrmsg.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(byte Family, byte Length, byte Flags, byte Scope, int Device);
}
