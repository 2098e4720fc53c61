using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp group</c>.</summary>
internal static class GroupDisplay
{
    public static Verb Of(BgpFamily family) => BgpCommands.Show(family,
        $"group {family.Syntax()} [ group-name <group:peer-group> ]", "Show the peer groups that have this family, with their members",
        (state, filter) => Rows(state, family, filter), Write, StateParts.Sessions);

    private static List<Row> Rows(RouterState state, BgpFamily family, Arguments filter)
    {
        if (state.Settings.Bgp is not { } bgp || !bgp.Families.TryGetValue(family, out var settings)) return [];
        var peers = PeerDisplay.Rows(state, family, filter).ToLookup(row => row.Group);
        return
        [
            .. from name in bgp.Peers.Keys.Order(StringComparer.Ordinal)
               where bgp.Peers[name].Kind is not null && filter.Admits("group", name)
               where settings.OptionsOf(name, null).IsEnabled || peers.Contains(name)
               let options = bgp.OptionsOf(name)
               select new Row(name, options.As, options.Kind is GroupKind.External, [.. peers[name]]),
        ];
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var (name, number, isExternal, members) in rows)
        {
            page.Add($"""
                 BGP peer group: {name}
                 Remote AS: {(number is null ? "not specified" : number)}
                 Type: {(isExternal ? "external" : "internal")}
                 Members:
                {PeerDisplay.Heading}
                """);
            foreach (var member in members) page.Add(PeerDisplay.LineOf(member));
            page.Add();
        }
    }

    private sealed record Row(string Name, uint? As, bool IsExternal, List<PeerDisplay.Row> Members);
}
