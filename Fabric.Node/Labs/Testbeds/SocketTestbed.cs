using Fabric.Dataplane.Memory;
using Fabric.Node.Chassis;
using Fabric.Node.Labs.Hosts;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>
/// Real processes without privilege: in-memory forwarders, Unix sockets for ports, and simulated hosts.
/// Such a port has no carrier to lose and its card has no kernel to hold an IGP's routes.
/// </summary>
internal sealed class SocketTestbed : RealTimeTestbed
{
    private SocketTestbed(LabPlan plan, LabOptions options, Teardown teardown, CancellationToken cancel)
        : base(plan, options, teardown, TimeProvider.System, cancel)
    {
        foreach (var host in plan.Lab.Hosts) SimulatedHost.Attach(host, Network);
        StartClock();
        foreach (var device in plan.Devices)
        {
            // A port's MAC address comes from its number, so the numbers differ across the lab.
            var numbers = device.Ports.ToDictionary(end => end, end => plan.Ports.TakeWhile(other => other != end).Count() + 1);
            var state = Launch(device, device.Layout(end => $"{numbers[end]}", ForwarderKind.Memory), networkNamespace: null);
            var wires = Directory.CreateDirectory(Path.Combine(state, "wires")).FullName;
            foreach (var (end, number) in numbers)
            {
                var (wire, plug) = (teardown.Own(new SocketWire(wires, number)), Network.Plugs[end]);
                wire.Received = frame => Guard(() => Network.Transmit(plug, frame));
                plug.Receive = frame => wire.Send(frame);
            }
        }
    }

    public static SocketTestbed Build(LabPlan plan, LabOptions options, CancellationToken cancel) =>
        Teardown.Build(teardown => new SocketTestbed(plan, options, teardown, cancel));
}
