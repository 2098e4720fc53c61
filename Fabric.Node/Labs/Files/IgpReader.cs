using Fabric.Node.Labs.Unicast;

namespace Fabric.Node.Labs.Files;

/// <summary>Reads one item of a lab's <c>igp</c>.</summary>
internal static class IgpReader
{
    public static IgpDomain Read(YamlValue value, Lab lab)
    {
        var fields = value.Fields("members", "except", "cost", "protocol", "redistribute");
        var members = fields["members"].List().Select(member => ReadMember(member, lab)).ToList();
        if (members.DistinctBy(member => (member.Device, member.Instance)).Count() is var count && (count == 0 || count < members.Count))
            throw fields["members"].Wrong("a domain needs members, each named once");

        foreach (var (key, origins) in fields.Optional("redistribute")?.Map() ?? [])
        {
            var named = ReadMember(key, lab);
            var index = members.FindIndex(each => each.Device == named.Device && (named.Instance ?? each.Instance) == each.Instance);
            if (index < 0) throw key.Wrong($"{key} is not a member of this domain");
            var redistributes = origins.OneOrMore().Select(ReadOrigin).ToList();
            members[index] = members[index] with { Redistributes = redistributes };
        }

        var protocol = fields.Optional("protocol")
            ?.Choice(("ospf", RouteOrigin.Ospf), ("rip", RouteOrigin.Rip), ("isis", RouteOrigin.Isis));
        return new(protocol ?? RouteOrigin.Ospf, members)
        {
            Rules =
            [
                .. (fields.Optional("except")?.List() ?? []).Select(name => ReadRule(name, cost: null)),
                .. (fields.Optional("cost")?.Map() ?? []).Select(pair => ReadRule(pair.Key, pair.Value.Number(1, ushort.MaxValue))),
            ],
        };

        InterfaceRule ReadRule(YamlValue name, int? cost)
        {
            var (device, part) = lab.DeviceAndPart(name);
            if (part.Length == 0) throw name.IsNot($"an interface, such as {device.Name}:GigabitEthernet1/0/1");
            return members.Any(member => member.Device == device.Name)
                ? new(device.Name, InterfaceName.TryParse(part, out var known) ? known.ToString() : part, cost, name.Line)
                : throw name.Wrong($"{device.Name} is not a member of this domain");
        }
    }

    private static RouteOrigin ReadOrigin(YamlValue value) =>
        value.Choice(("direct", RouteOrigin.Direct), ("static", RouteOrigin.Static), ("bgp", RouteOrigin.Bgp));

    private static IgpMember ReadMember(YamlValue value, Lab lab)
    {
        var (device, part) = lab.DeviceAndPart(value);
        return part.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [] => new(device.Name, null, value.Line),
            ["vpn-instance", var instance] => new(device.Name, instance, value.Line),
            _ => throw value.IsNot($"{device.Name} or '{device.Name}:vpn-instance NAME'"),
        };
    }
}
