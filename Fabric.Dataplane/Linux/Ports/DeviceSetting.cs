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
}

internal static class DeviceSettings
{
    private const int Ethtool = 0x8946, GetChecksumOffload = 0x16, SetChecksumOffload = 0x17;

    extension(NetlinkSocket netlink)
    {
        /// <summary>Null where the device has no such setting.</summary>
        public int? Read(Link link, DeviceSetting setting) => setting switch
        {
            DeviceSetting.Up or DeviceSetting.AllMulticast => link.Flags.HasFlag(FlagOf(setting)) ? 1 : 0,

            // A real NIC finishes the checksums that it is offered. A veth passes them on unfinished.
            DeviceSetting.ChecksumOffload => link.Kind == "veth" ? Control(netlink, link, GetChecksumOffload, 0) : null,
            _ => SysctlOf(link, setting).Read(),
        };

        public void Write(Link link, DeviceSetting setting, int value)
        {
            if (netlink.Read(link, setting) is not { } old || old == value) return;
            if (setting is DeviceSetting.Up or DeviceSetting.AllMulticast) netlink.SetFlag(link, FlagOf(setting), value != 0);
            else if (setting is DeviceSetting.ChecksumOffload) Control(netlink, link, SetChecksumOffload, value);
            else SysctlOf(link, setting).Write(value);
        }
    }

    private static LinkFlags FlagOf(DeviceSetting setting) => setting is DeviceSetting.Up ? LinkFlags.Up : LinkFlags.AllMulticast;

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
