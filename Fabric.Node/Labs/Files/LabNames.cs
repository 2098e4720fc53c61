namespace Fabric.Node.Labs.Files;

/// <summary>Looks up what a lab's links and steps refer to.</summary>
internal static class LabNames
{
    extension(Lab lab)
    {
        public LabHost Host(YamlValue name) => lab.Hosts.FirstOrDefault(host => host.Name == name.Text())
            ?? throw name.Wrong($"unknown host '{name}'; the lab has {Listed(lab.Hosts.Select(host => host.Name))}");

        public LabDevice Device(YamlValue name) => lab.Devices.FirstOrDefault(device => device.Name == name.Text())
            ?? throw name.Wrong($"unknown device '{name}'; the lab has {Listed(lab.Devices.Select(device => device.Name))}");

        /// <summary>Splits <c>Device:rest</c>. The rest is empty if there is no colon.</summary>
        public (LabDevice Device, string Part) DeviceAndPart(YamlValue value)
        {
            var parts = value.Text().Split(':', 2, StringSplitOptions.TrimEntries);
            return (lab.Device(value with { Scalar = parts[0] }), parts.ElementAtOrDefault(1) ?? "");
        }

        public End End(YamlValue value)
        {
            if (!value.Text().Contains(':') && lab.Devices.All(device => device.Name != value.Scalar)) return lab.Host(value).End;
            var (device, port) = lab.DeviceAndPart(value);
            return InterfaceName.TryParse(port, out var name) && name.IsPort
                ? new(device.Name, name)
                : throw value.IsNot($"a port, such as {device.Name}:GigabitEthernet1/0/1");
        }

        public End CabledEnd(YamlValue value) => lab.End(value) is var end && lab.Links.Any(link => link.Contains(end))
            ? end
            : throw value.Wrong($"{end} is in no link");
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.DefaultIfEmpty("none"));
}
