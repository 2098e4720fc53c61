using System.Globalization;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux;

/// <summary>What a line card needs of its machine, and what to tell the user who lacks it. Nothing here changes anything.</summary>
internal static class Requirements
{
    private const int Writable = 2;

    public static string? WhyUnavailable()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || !BitConverter.IsLittleEndian)
            return "The eBPF forwarder needs 64-bit little-endian Linux. Run it on x64 or Arm64 Linux 6.6 or later.";
        if (MissingCapabilities() is [_, ..] missing)
            return $"This process lacks {string.Join(", ", missing)}. Run it as root, or grant those capabilities.";
        if (!NativeLibrary.TryLoad(Libbpf.Library, out _))
            return $"The library {Libbpf.Library} is missing. Install it (on Debian and Ubuntu: apt install libbpf1).";

        var tcx = CardProgram.Query(Link.Loopback, out _);
        if (tcx is Errno.NotPermitted)
            return "The kernel refuses eBPF to this process. Run it as the host's root, outside any user namespace or seccomp filter.";
        if (tcx is not (Errno.None or Errno.NoEntry)) return "This kernel cannot attach eBPF programs by tcx. Use Linux 6.6 or later.";
        if (Libc.access(PuntTap.Driver, Writable) < 0)
            return $"{PuntTap.Driver} is missing or not writable. Load the tun module, or pass that device into the container.";
        return Libc.access(Sysctl.Of(Family.IPv4, "all", "forwarding").Path, Writable) < 0
            ? "/proc/sys/net is read-only. Run as root, and make a container privileged."
            : null;
    }

    public static void CheckMachine()
    {
        if (WhyUnavailable() is { } reason) throw new PlatformException(reason);
    }

    /// <summary>Each device must be an Ethernet that serves one port, and that no chassis holds but <paramref name="chassis"/>.</summary>
    public static void CheckPorts(NetlinkSocket netlink, IReadOnlyDictionary<InterfaceName, string> ports, uint? chassis, bool mayBeMissing)
    {
        Dictionary<int, InterfaceName> users = [];
        foreach (var (port, device) in ports.OrderBy(port => port.Key))
        {
            var link = netlink.FindLink(device);
            if (link is null && mayBeMissing) continue;
            if (link is null)
                throw new PlatformException($"There is no network device '{device}' for {port}. Create it, or name one from 'ip link'.");
            if (!link.IsEthernet)
                throw new PlatformException($"The device '{device}' for {port} is not an Ethernet device. Name one that is.");
            if (!users.TryAdd(link.Index, port))
                throw new PlatformException($"The device '{device}' is given to both {users[link.Index]} and {port}. Give each its own.");

            using var holder = CardProgram.On(link.Index);
            if (holder is not null && holder.Record.Card.Chassis != chassis) throw Held(link, holder.Record.Card);
        }
    }

    public static PlatformException Held(Link link, KernelCard holder) => new(
        $"The device '{link.Name}' is in use by {holder}. Use another device, or end that chassis with 'fabric stop --state DIR'.");

    private static List<string> MissingCapabilities()
    {
        // CAP_BPF and CAP_PERFMON would load the program, but finding it again takes CAP_SYS_ADMIN, which includes both.
        (int Bit, string Name)[] needed = [(12, "CAP_NET_ADMIN"), (13, "CAP_NET_RAW"), (21, "CAP_SYS_ADMIN")];
        var line = File.ReadLines("/proc/self/status").First(line => line.StartsWith("CapEff:", StringComparison.Ordinal));
        var held = ulong.Parse(line.Split(':')[1], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return [.. needed.Where(capability => (held >> capability.Bit & 1) == 0).Select(capability => capability.Name)];
    }
}
