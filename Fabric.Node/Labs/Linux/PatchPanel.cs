using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Linux;

/// <summary>
/// The namespace in which every port's veth ends. Frames go from there through the lab's <see cref="Network"/> and back,
/// and not through a kernel bridge, so cables, segments and counts are the very ones of virtual time.
/// </summary>
internal sealed class PatchPanel
{
    /// <summary>The kernel puts off a veth's change of carrier for up to a second if both its ends have the same index.</summary>
    private const int FirstIndex = 10_000;
    private const int FramesInATurn = 1_024;

    private readonly Network network;
    private readonly Teardown teardown;
    private readonly Func<Action, bool> guard;
    private readonly Plug[] plugs;
    private readonly CaptureSocket capture;

    public PatchPanel(
        NetworkNamespace panel,
        IReadOnlyDictionary<string, NetworkNamespace> spaces,
        Network network,
        Teardown teardown,
        Func<Action, bool> guard)
    {
        (this.network, this.teardown, this.guard, plugs) = (network, teardown, guard, [.. network.Plugs.Values]);
        panel.Inside(() => Sysctl.Of(Family.IPv6, "default", "disable_ipv6").Write(1));
        capture = teardown.Own(panel.Inside(() => new CaptureSocket()));
        var sender = teardown.Own(panel.Inside(() => new FrameSender()));
        var netlink = teardown.Own(panel.Inside(() => new NetlinkSocket()));
        panel.Configure(plugs.Select((plug, index) => $"link add name plug{index} index {FirstIndex + index} up type veth "
            + $"peer name {DeviceOf(plug.End)} address {plug.End.Mac} mtu {End.Mtu} netns {spaces[plug.End.Node].Name}"));

        foreach (var (index, plug) in plugs.Index())
        {
            var link = netlink.FindLink(FirstIndex + index)!;
            plug.Receive = frame => sender.Send(link.Index, frame);
            plug.CarrierChanged = hasCarrier => netlink.SetFlag(link, LinkFlags.Up, hasCarrier);
            spaces[plug.End.Node].Inside(() => BringUp(DeviceOf(plug.End)));
        }
    }

    /// <summary>The network device of an end, in its own namespace: eth0 in a host, and the likes of ge1-0-1 in a device.</summary>
    public static string DeviceOf(End end) => end.IsHost ? "eth0" : end.Port.Brief.Replace('/', '-').ToLowerInvariant();

    public void Start() => teardown.Own(new ReaderThread("lab cables", capture.Handle, () => guard(Carry)));

    /// <summary>Without checksum offload, which a veth would leave undone, and so without segmentation offload.</summary>
    private static void BringUp(string device)
    {
        using var netlink = new NetlinkSocket();
        var link = netlink.FindLink(device)!;
        netlink.Write(link, DeviceSetting.ChecksumOffload, 0);
        netlink.SetFlag(link, LinkFlags.Up, true);
    }

    private void Carry()
    {
        for (var turn = 0; turn < FramesInATurn && capture.Receive() is var (device, frame); turn++)
        {
            if (plugs.ElementAtOrDefault(device - FirstIndex) is { } plug) network.Transmit(plug, frame);
        }

        if (capture.TakeDropped() is > 0 and var dropped)
        {
            throw new PlatformException($"The runner's own socket dropped {dropped} frames, so its counts say nothing about the devices. "
                + "Lower the lab's rates, or use a less busy machine.");
        }
    }
}
