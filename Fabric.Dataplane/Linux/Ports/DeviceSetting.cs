using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>What a card changes on a device that it takes. The numbers index a claim's saved values, so they never change.</summary>
internal enum DeviceSetting
{
    Up = 0,
    AllMulticast = 1,
    ChecksumOffload = 2,
    IPv4Forwarding = 3,
    PromoteSecondaries = 4,
    DuplicateDetection = 5,
    IPv6Disabled = 6,
    Promiscuous = 7,
}

internal static class DeviceSettings
{
    private const int Ethtool = 0x8946, GetChecksumOffload = 0x16, SetChecksumOffload = 0x17;

    extension(NetlinkSocket netlink)
    {
        /// <summary>Null where the device has no such setting.</summary>
        public int? Read(Link link, DeviceSetting setting) => setting switch
        {
            _ when FlagOf(setting) is { } flag => link.Flags.HasFlag(flag) ? 1 : 0,

            // A real NIC finishes the checksums that it is offered. A veth passes them on unfinished.
            DeviceSetting.ChecksumOffload => link.Kind == "veth" ? Control(netlink, link, GetChecksumOffload, 0) : null,
            _ => SysctlOf(link, setting).Read(),
        };

        /// <summary>What every device of a card needs, whether it is a port or a Vlan-interface.</summary>
        public void Prepare(Link link)
        {
            netlink.Write(link, DeviceSetting.ChecksumOffload, 0);
            netlink.Write(link, DeviceSetting.DuplicateDetection, 0);

            // Otherwise removing one IPv4 address removes all the later ones of its subnet.
            netlink.Write(link, DeviceSetting.PromoteSecondaries, 1);
        }

        public void Write(Link link, DeviceSetting setting, int value)
        {
            if (netlink.Read(link, setting) is not { } old || old == value) return;
            if (FlagOf(setting) is { } flag) netlink.SetFlag(link, flag, value != 0);
            else if (setting is DeviceSetting.ChecksumOffload) Control(netlink, link, SetChecksumOffload, value);
            else SysctlOf(link, setting).Write(value);
        }
    }

    private static LinkFlags? FlagOf(DeviceSetting setting) => setting switch
    {
        DeviceSetting.Up => LinkFlags.Up,
        DeviceSetting.AllMulticast => LinkFlags.AllMulticast,
        DeviceSetting.Promiscuous => LinkFlags.Promiscuous,
        _ => null,
    };

    private static Sysctl SysctlOf(Link link, DeviceSetting setting) => setting switch
    {
        DeviceSetting.IPv4Forwarding => Sysctl.Of(Family.IPv4, link.Name, "forwarding"),
        DeviceSetting.PromoteSecondaries => Sysctl.Of(Family.IPv4, link.Name, "promote_secondaries"),
        DeviceSetting.DuplicateDetection => Sysctl.Of(Family.IPv6, link.Name, "accept_dad"),
        _ => Sysctl.Of(Family.IPv6, link.Name, "disable_ipv6"),
    };

    private static unsafe int? Control(NetlinkSocket netlink, Link link, int command, int value)
    {
        var data = stackalloc[] { command, value };
        var request = new DeviceRequest(link.Name, (nint)data);
        if (Libc.ioctl(netlink.Handle, Ethtool, &request) == 0) return data[1];
        Errno.Last.Check($"set the checksum offload of {link.Name}", Errno.NoDevice);
        return null;
    }
}
