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
    }

    private static IEnumerable<(string View, string Command, int Value)> Defaults(RouterSettings instance)
    {
        if (instance.Vpn is null || instance.Routing.IPv4.IsMulticastEnabled) yield return (ViewOf("igmp", instance), "query-interval", 60);
    }

    private static string ViewOf(string protocol, RouterSettings instance) =>
        instance.Vpn is { } vpn ? $"{protocol} vpn-instance {vpn}" : protocol;

    private static IEnumerable<string> In(string view, IEnumerable<string> lines) => ["return", view, .. lines];
}
