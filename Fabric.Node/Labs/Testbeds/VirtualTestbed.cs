using Fabric.Dataplane.Memory;
using Fabric.Node.Chassis;
using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Unicast;
using Fabric.Node.Labs.Wiring;
using Fabric.Node.Simulation;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>A whole lab on the calling thread, in virtual time.</summary>
internal sealed class VirtualTestbed : ITestbed
{
    private static readonly TimeSpan Latency = TimeSpan.FromMicroseconds(100);
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(100);

    private readonly Teardown teardown;
    private readonly CancellationToken cancel;
    private readonly Simulator simulator;
    private readonly Dictionary<string, VirtualChassis> chassis = [];

    private VirtualTestbed(LabPlan plan, LabOptions options, Teardown teardown, CancellationToken cancel)
    {
        (this.teardown, this.cancel, simulator) = (teardown, cancel, new(options.Seed));
        Network = teardown.Own(new Network(plan.Lab, plan.Ports, simulator, Latency));
        if (options.CaptureDirectory is { } directory) Network.Capture(directory, simulator.GetUtcNow());
        foreach (var host in plan.Lab.Hosts) SimulatedHost.Attach(host, Network);
        if (plan.Devices.Count == 0) return;

        var machines = plan.Devices.ToDictionary(device => device.Name, PlugIn);
        VirtualIgp.Start(plan.Lab.Igp, machines, Network);
        var probe = options.Probe?.Invoke(simulator) ?? LabTelemetry.ForVirtualTime(simulator, teardown);
        var rack = teardown.Own(new VirtualRack(simulator) { Probe = probe });
        foreach (var ((name, isRedundant, _, _), file, _) in plan.Devices)
            chassis[name] = teardown.Own(rack.Add(name, isRedundant, machines[name], file.Configuration));
    }

    public Network Network { get; }

    public TimeSpan Now => simulator.Elapsed;

    public TimeSpan InFlight => TimeSpan.FromMilliseconds(200);

    public static VirtualTestbed Build(LabPlan plan, LabOptions options, CancellationToken cancel) =>
        Teardown.Build(teardown => new VirtualTestbed(plan, options, teardown, cancel));

    public IChassis ChassisOf(string device) => chassis[device];

    public void Partition(string device, IReadOnlySet<CardId> side) => chassis[device].Partition(side);

    /// <summary>These cards write their errors straight to standard error.</summary>
    public string LogsOf(string device) => "";

    public void Wait(TimeSpan time)
    {
        cancel.ThrowIfCancellationRequested();
        for (; time > TimeSpan.Zero; time -= Slice)
        {
            simulator.RunFor(time < Slice ? time : Slice);
            cancel.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => teardown.Dispose();

    private MemoryHost PlugIn(DevicePlan device)
    {
        var machine = new MemoryHost(simulator) { Chassis = device.ChassisId };
        foreach (var end in device.Ports)
        {
            var (port, plug) = (machine.AddPort(end.Port, end.Mac, End.Mtu), Network.Plugs[end]);
            port.Transmit = frame => Network.Transmit(plug, frame);
            plug.Receive = port.Receive;
            plug.CarrierChanged = hasCarrier => port.Carrier = hasCarrier;
        }

        machine.InterfacesChanged += () =>
        {
            foreach (var end in device.Ports) Network.SetEnabled(end, machine.Ports[end.Port].Enabled);
        };
        return machine;
    }
}
