using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Version5;

/// <summary>Turns a file of version 5 into version 7, by lines that are typed after its last.</summary>
internal sealed class Version5File
{
    // A line that gives version 7's default leaves nothing in the configuration, and must still keep version 5's away.
    private readonly HashSet<(string? View, string Command)> said = [];

    public void Note(Line line)
    {
        if (!line.Form.IsUndo) said.Add((line.Arguments.Opener?.Text, string.Join(' ', Notation.HeadOf(line.Setting.Syntax))));
    }

    /// <param name="root">The configuration, with every line so far applied.</param>
    public IEnumerable<string> Conversion(Func<Section> root)
    {
        var defaults = InstanceLines.SettingsOf(root()).Instances.SelectMany(Defaults);
        foreach (var (view, command, value) in defaults.Where(each => !said.Contains((each.View, each.Command))))
        {
            foreach (var line in In(view, [$"{command} {value}"])) yield return line;
        }

        var rewritten = from instance in InstanceLines.SettingsOf(root()).Instances
                        from family in Families.Both
                        let lines = CandidateLines.Of(instance.Pim[family].Rendezvous, family).ToList()
                        where lines.Count > 0
                        select In(PimView(instance, family), lines);
        foreach (var line in rewritten.SelectMany(lines => lines)) yield return line;
    }

    private static IEnumerable<(string View, string Command, int Value)> Defaults(RouterSettings instance)
    {
        if (instance.Vpn is null || instance.Routing.IPv4.IsMulticastEnabled) yield return (ViewOf("igmp", instance), "query-interval", 60);
        foreach (var family in Families.Both.Where(family => instance.Pim[family].Rendezvous.CandidateRps.Count > 0))
            yield return (PimView(instance, family), "c-rp holdtime", 150);

        if (instance.Snooping.IPv4.IsEnabled) yield return ("igmp-snooping", "router-aging-time", 105);
        foreach (var (bridge, _) in instance.Snooping.IPv4.Bridges.Where(each => each is { Key.IsVlan: true, Value.IsQuerier: true }))
            yield return ($"vlan {bridge.Index}", "igmp-snooping query-interval", 60);
    }

    private static string PimView(RouterSettings instance, Family family) => ViewOf(family.Pick("pim", "ipv6 pim"), instance);

    private static string ViewOf(string protocol, RouterSettings instance) =>
        instance.Vpn is { } vpn ? $"{protocol} vpn-instance {vpn}" : protocol;

    private static IEnumerable<string> In(string view, IEnumerable<string> lines) => ["return", view, .. lines];
}
