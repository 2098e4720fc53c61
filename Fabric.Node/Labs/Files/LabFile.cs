using Fabric.Protocols.Commands;
using Fabric.Protocols.Membership;

namespace Fabric.Node.Labs.Files;

/// <summary>Reads a lab, and checks all but its configurations. Throws <see cref="LabException"/> at the first fault.</summary>
internal static class LabFile
{
    public const int MaxBytes = 2 * ConfigurationFile.MaxBytes;
    public const int MaxNodes = 256;

    public static Lab Load(string path)
    {
        // The length is not asked for, since a pipe or a device has none.
        using var stream = File.OpenRead(path);
        var bytes = GC.AllocateUninitializedArray<byte>(MaxBytes + 1);
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length <= MaxBytes
            ? Read(path, ConfigurationFile.Decode(bytes[..length]))
            : throw LabException.At(path, 1, $"the file is larger than {MaxBytes >> 20} MiB");
    }

    public static Lab Read(string file, string text)
    {
        var root = YamlReader.Read(file, PastedBlocks.Mend(text))
            .Fields("name", "description", "devices", "hosts", "links", "igp", "steps");
        var names = new HashSet<string>();
        var lab = new Lab(
            file,
            root.Optional("name")?.Text() ?? Path.GetFileNameWithoutExtension(file),
            [.. (root.Optional("devices")?.Map() ?? []).Select(device => ReadDevice(ReadName(device.Key, names), device.Value))],
            [.. (root.Optional("hosts")?.Map() ?? []).Select(host => ReadHost(ReadName(host.Key, names), host.Value))],
            []);
        lab = lab with { Links = ReadLinks(root.Optional("links")?.List() ?? [], lab) };

        var steps = new StepReader(lab);
        return lab with
        {
            Igp = [.. (root.Optional("igp")?.List() ?? []).Select(domain => IgpReader.Read(domain, lab))],
            Steps = [.. (root.Optional("steps")?.List() ?? []).Select(steps.Read)],
        };
    }

    private static string ReadName(YamlValue key, HashSet<string> taken)
    {
        var name = key.Text();
        if (name.Length > 64 || !char.IsAsciiLetterOrDigit(name[0]) || !name.All(c => char.IsAsciiLetterOrDigit(c) || "-_.".Contains(c)))
            throw key.IsNot("a name of up to 64 letters, digits, '-', '_' and '.' that begins with a letter or digit");
        if (!taken.Add(name)) throw key.Wrong($"'{name}' names both a device and a host");
        return taken.Count <= MaxNodes ? name : throw key.Wrong($"more than {MaxNodes} devices and hosts");
    }

    private static LabDevice ReadDevice(string name, YamlValue value)
    {
        var fields = value.Fields("chassis", "config");
        var config = fields.Optional("config") ?? value with { Scalar = "" };
        var isRedundant = fields.Optional("chassis")?.Choice(("single", false), ("redundant", true)) ?? false;
        return new(name, isRedundant, config.Scalar ?? throw config.IsNot("text"), config.Line);
    }

    private static LabHost ReadHost(string name, YamlValue value)
    {
        var fields = value.Fields("address", "gateway", "igmp-version", "mld-version");
        var addresses = fields["address"].OneOrMore().Select(ReadAddress).Distinct().ToList();
        if (addresses.Count == 0) throw fields["address"].IsNot("at least one address");

        var igmp = fields.Optional("igmp-version")
            ?.Choice(("1", MembershipVersion.V1), ("2", MembershipVersion.V2), ("3", MembershipVersion.V3));
        var mld = fields.Optional("mld-version")?.Choice(("1", MembershipVersion.V2), ("2", MembershipVersion.V3));
        var gateways = (fields.Optional("gateway")?.OneOrMore() ?? []).Select(gateway => ReadGateway(gateway, addresses));
        return new(name, addresses, [.. gateways], new(igmp ?? MembershipVersion.V3, mld ?? MembershipVersion.V3));
    }

    private static Prefix ReadAddress(YamlValue value) => Prefix.TryParse(value.Scalar, out var prefix) && prefix.Address.IsUnicast
        ? prefix
        : throw value.IsNot("a unicast address with its prefix length, such as 10.0.1.100/24");

    private static Address ReadGateway(YamlValue value, List<Prefix> addresses)
    {
        var gateway = value.Unicast();
        return addresses.Any(own => own.Address != gateway && (own.Contains(gateway) || (gateway.IsLinkLocal && own.Family is Family.IPv6)))
            ? gateway
            : throw value.IsNot("another address on one of the host's subnets");
    }

    private static List<IReadOnlyList<End>> ReadLinks(IReadOnlyList<YamlValue> links, Lab lab)
    {
        var cabled = new HashSet<End>();
        return [.. links.Select(Lay)];

        List<End> Lay(YamlValue link) => link.List().Count >= 2 ? [.. link.List().Select(Plug)] : throw link.Wrong("a link needs two ends");
        End Plug(YamlValue value) => lab.End(value) is var end && cabled.Add(end) ? end : throw value.Wrong($"{end} already has a link");
    }
}
