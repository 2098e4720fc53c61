using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Linux.Native;
using Fabric.Node.Chassis;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Linux;

/// <summary>
/// A network namespace for each device and each host. Every port is a veth whose other end is in one more namespace,
/// where the <see cref="PatchPanel"/> carries frames between them.
/// </summary>
internal sealed class LinuxTestbed : RealTimeTestbed
{
    private readonly Dictionary<string, LoopbackPartition> partitions;

    private LinuxTestbed(LabPlan plan, LabOptions options, Teardown teardown, CancellationToken cancel)
        : base(plan, options, teardown, TimeProvider.System, cancel)
    {
        var (lab, prefix) = (plan.Lab, $"fabric-{Environment.ProcessId}-{Guid.NewGuid().ToString()[..6]}");
        var nodes = lab.Devices.Select(device => device.Name).Concat(lab.Hosts.Select(host => host.Name));
        var spaces = nodes.ToDictionary(node => node, node => NetworkNamespace.Create($"{prefix}-{node}", teardown));
        partitions = lab.Devices.ToDictionary(device => device.Name, device => new LoopbackPartition(spaces[device.Name]));
        foreach (var space in spaces.Values) space.Inside(QuietenIPv6);
        foreach (var host in lab.Hosts) spaces[host.Name].Inside(() => LinuxHost.Tune(host));

        var panel = new PatchPanel(NetworkNamespace.Create(prefix, teardown), spaces, Network, teardown, Guard);
        foreach (var host in lab.Hosts) Network.Attach(host, new LinuxHost(host, spaces[host.Name], Network.Gate, teardown));
        StartClock();
        panel.Start();

        var watch = teardown.Own(new DeviceWatch(lab.Igp, Network, Guard));
        foreach (var device in plan.Devices) watch.Add(device, spaces[device.Name], ChassisOf(device));
        foreach (var device in plan.Devices)
            Launch(device, device.Layout(PatchPanel.DeviceOf, ForwarderKind.Kernel), spaces[device.Name].Name);
    }

    /// <summary>What this machine lacks, with the remedy; or null.</summary>
    public static string? WhyUnavailable() => LinuxPlatform.WhyUnavailable() ?? NetworkNamespace.WhyUnavailable();

    public static LinuxTestbed Build(LabPlan plan, LabOptions options, CancellationToken cancel)
    {
        try
        {
            return Teardown.Build(teardown => new LinuxTestbed(plan, options, teardown, cancel));
        }
        catch (PlatformException) when (cancel.IsCancellationRequested)
        {
            // Ctrl-C reaches the ip that was running too.
            throw new OperationCanceledException(cancel);
        }
    }

    public override void Partition(string device, IReadOnlySet<CardId> side)
    {
        var running = ChassisOf(device).Status().Where(card => card.ProcessId is not null);
        if (side.Count == 0) partitions[device].Heal();
        else partitions[device].Cut(running.GroupBy(card => side.Contains(card.Card), card => card.ProcessId!.Value));
    }

    /// <summary>Addresses are usable at once, and no host asks for routers or takes their word.</summary>
    private static void QuietenIPv6()
    {
        foreach (var setting in (string[])["accept_dad", "accept_ra", "router_solicitations", "addr_gen_mode", "use_tempaddr"])
        {
            Sysctl.Of(Family.IPv6, "all", setting).Write(0);
            Sysctl.Of(Family.IPv6, "default", setting).Write(0);
        }
    }
}
