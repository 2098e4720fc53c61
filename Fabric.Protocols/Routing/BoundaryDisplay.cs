using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Routing;

/// <summary>The multicast boundaries as they were configured. IPv6 shows its ranges and its scopes apart.</summary>
internal static class BoundaryDisplay
{
    public static Verb Of(Family family)
    {
        const string Groups = "[ <group> [ <length:mask> ] ]";
        var choice = family.Pick(Groups, $"{{ group {Groups} | scope [ <id:{BoundaryCommands.SmallestRoutableScope}..15> ] }}");
        return Displays.Show(
            family, $"{family.Pick("", "ipv6 ")}multicast boundary {choice} [ interface <interface> ]",
            "Show the boundaries, or those that hold a group, a range or a scope", (state, filter) => Rows(state, family, filter),
            (page, rows) => Write(page, rows, family.Pick(19, 50))).Or("ipv6 multicast", "multicast ipv6");
    }

    private static List<Boundary> Rows(RouterState state, Family family, Arguments filter)
    {
        var length = filter.FindNumber("length") ?? family.AddressBits;
        return
        [
            .. from each in state.Topology.Settings.Routing[family].BoundaryLines
               where filter.Admits(each.Interface) && (filter.Has("scope") ? HoldsScope(each) : HoldsGroups(each))
               orderby each.Interface, each.Groups?.Address, each.Groups?.Length
               select each,
        ];

        bool HoldsScope(Boundary boundary) => boundary.Scope >= (filter.FindNumber("id") ?? 0);

        bool HoldsGroups(Boundary boundary) => boundary.Groups is { } groups
            && (filter.ValueOf("group") is not Address group || groups.Covers(new Prefix(group, length).Network));
    }

    private static void Write(Page page, List<Boundary> rows, int width)
    {
        page.Add($" {"Boundary".PadRight(width)} Interface");
        foreach (var row in rows) page.Add($" {$"{row.Groups}{row.Scope}".PadRight(width)} {row.Interface.Brief}");
    }
}
