using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Membership;

/// <summary>The sources that an older host's join of a group stands for.</summary>
internal static class SsmMappingDisplay
{
    public static Declaration Of(Family family) => Displays.Show(
        family,
        family.Pick("igmp", "mld") + " ssm-mapping <group>",
        "Show the sources that are mapped to a source-specific group",
        (state, given) => RowOf(state.Settings, given.Get<Address>("group")),
        (page, row) => page.Add($" Group: {row.Group}\n Source list:{string.Concat(row.Sources.Select(source => $"\n        {source}"))}"));

    private static Row RowOf(RouterSettings settings, Address group) =>
        new(group, settings.IsSourceSpecific(group) ? [.. settings.MappedSources(group, link: null)] : []);

    private sealed record Row(Address Group, List<Address> Sources);
}
