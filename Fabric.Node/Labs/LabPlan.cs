using Fabric.Node.Chassis;
using Fabric.Node.Labs.Steps;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Labs;

/// <summary>A device with its configuration read, and every port that its links or its configuration name.</summary>
internal sealed record DevicePlan(LabDevice Device, ConfigurationFile File, IReadOnlyList<End> Ports)
{
    public string Name => Device.Name;

    public Configuration Configuration => File.Configuration;

    /// <summary>It follows from the name, so that the Vlan-interfaces have the same MAC addresses in every run.</summary>
    public uint ChassisId => (uint)new End(Name).Mac.Bits;

    public ChassisLayout Layout(Func<End, string> deviceOf, ForwarderKind forwarder) =>
        new(Device.IsRedundant, Ports.ToDictionary(end => end.Port, deviceOf), forwarder);
}

/// <summary>A lab that Fabric can run. Nothing is started for one that has no plan.</summary>
internal sealed record LabPlan(Lab Lab, IReadOnlyList<DevicePlan> Devices)
{
    public IEnumerable<End> Ports => Devices.SelectMany(device => device.Ports);

    /// <summary>What the configurations have that Fabric does not do.</summary>
    public IEnumerable<string> Skipped => Devices.SelectMany(device => SkipSummary.Of(
        device.File with { Skipped = [.. device.File.Skipped.Select(line => line with { Line = LineOf(device, line.Line) })] }, Lab.File));

    /// <summary>Throws a <see cref="LabException"/> that lists every fault.</summary>
    public static LabPlan Of(Lab lab)
    {
        var plan = new LabPlan(lab, [.. lab.Devices.Select(device => Plan(device, lab))]);
        var faults = plan.ConfigurationFaults().ToList() is [_, ..] wrong ? wrong : plan.IgpFaults().Concat(plan.SlotFaults());
        var lines = faults.OrderBy(fault => fault.Line).Select(fault => $"{lab.File}:{fault.Line}: {fault.Cause}").ToList();
        return lines.Count == 0 ? plan : throw new LabException(string.Join('\n', lines));
    }

    private static DevicePlan Plan(LabDevice device, Lab lab)
    {
        var file = ConfigurationFile.Read(device.Config, device.Name);
        var configured = file.Configuration.Settings.Interfaces.Keys.Where(name => name.IsPort).Select(name => new End(device.Name, name));
        var cabled = lab.Links.SelectMany(link => link).Where(end => end.Node == device.Name);
        return new(device, file, [.. cabled.Union(configured).OrderBy(end => end.Port)]);
    }

    private static int LineOf(DevicePlan device, int line) => device.Device.ConfigLine + Math.Max(line, 1) - 1;

    private DevicePlan Find(string name) => Devices.First(device => device.Name == name);

    private IEnumerable<(int Line, string Cause)> ConfigurationFaults() =>
        Devices.SelectMany(device => device.File.Errors.Select(error => (LineOf(device, error.Line), $"{device.Name}: {error.Message}")));

    private IEnumerable<(int Line, string Cause)> IgpFaults()
    {
        foreach (var member in Lab.Igp.SelectMany(domain => domain.Members))
        {
            var vpns = Find(member.Device).Configuration.Settings.Vpns;
            if (member.Instance is { } vpn && !vpns.ContainsKey(vpn) && !IsConfigured(member.Device))
                yield return (member.Line, $"{member.Device} has no VPN instance {vpn}");
        }

        foreach (var rule in Lab.Igp.SelectMany(domain => domain.Rules))
        {
            // A step may create a logical interface, and never a port.
            var device = Find(rule.Device);
            var exists = InterfaceName.TryParse(rule.Interface, out var name) && (name.IsPort
                ? device.Ports.Any(end => end.Port == name)
                : device.Configuration.Settings.Interfaces.ContainsKey(name) || IsConfigured(rule.Device));
            if (!exists) yield return (rule.Line, $"{rule.Device} has no interface {rule.Interface}");
        }
    }

    private bool IsConfigured(string device) => Lab.Steps.OfType<ConfigureStep>().Any(step => step.Device == device);

    private IEnumerable<(int Line, string Cause)> SlotFaults() =>
        from named in Lab.Steps.OfType<CardStep>().Select(step => (step.Line, step.Device, step.Card))
            .Concat(Lab.Steps.OfType<PartitionStep>().SelectMany(step => step.Cards.Select(card => (step.Line, step.Device, Card: card))))
        where named.Card.Kind is CardKind.Slot && !Find(named.Device).Layout(_ => "", default).Slots.Contains(named.Card.Slot)
        select (named.Line, $"{named.Device} has no line card in slot {named.Card.Slot}");
}
