using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Routing;

internal static class BoundaryCommands
{
    public const int SmallestRoutableScope = 3;

    /// <summary>RFC 4291, 2.7.</summary>
    private static readonly (string Name, int Id)[] Scopes =
        [("admin-local", 4), ("global", 14), ("organization-local", 8), ("site-local", 5)];

    /// <summary>An IPv6 scope, by its number or its name.</summary>
    public static string Scope { get; } =
        $"scope {{ <id:{SmallestRoutableScope}..15> | {string.Join(" | ", Scopes.Select(each => each.Name))} }}";

    public static IEnumerable<Declaration> Of(Family family)
    {
        var link = RoutingCommands.In(family) with
        {
            View = InterfaceCommands.View,
            Prefix = family.Pick("multicast", "ipv6 multicast"),
            Aliases = [new("ipv6 multicast", "multicast ipv6")],
        };
        yield return link.List("boundary <groups>", "boundary [ <groups> ]", "Let these groups cross the interface in neither direction",
            (routing, lines) => Add(routing, [.. lines.Select(a => new Boundary(a.Interface, a.Get<Prefix>("groups")))]))
            .Or("[ <groups> ]", "all");
        yield return MinimumTtl(family);
        yield return BoundaryDisplay.Of(family);
        if (family is Family.IPv4) yield break;

        yield return link.Set($"boundary {Scope}", "Let the groups of this scope, and of smaller ones, cross in neither direction", "none",
            (routing, a) => Add(routing, [new(a.Interface, Scope: IdOf(a))])).Or($"[ scope | {Scope} ]", "all") with
        {
            Undo = $"{link.Prefix} boundary [ scope | {Scope} ]",
            Expand = (line, _) =>
                IdOf(line.Arguments) is { } id ? $"{(line.Form.IsUndo ? "undo " : "")}{link.Prefix} boundary scope {id}" : null,
        };
    }

    public static int? IdOf(Arguments a) =>
        a.FindNumber("id") ?? Scopes.Where(scope => a.Has(scope.Name)).Select(scope => (int?)scope.Id).FirstOrDefault();

    private static Setting MinimumTtl(Family family) => InterfaceCommands.In(family).Set(
        $"{family.Pick("multicast minimum-ttl", "ipv6 multicast minimum-hoplimit")} <hops:1..255>",
        $"Route out only the multicast whose {family.Pick("TTL", "hop limit")}, after this hop, is larger", "none",
        (port, a) => port with { MinimumTtl = port.MinimumTtl.With(family, (byte)a.Number("hops")) })
        .Or("ipv6 multicast", "multicast ipv6");

    private static IEnumerable<Prefix> RangesUpTo(int scope) =>
        from id in Enumerable.Range(SmallestRoutableScope, scope - SmallestRoutableScope + 1)
        from flags in Enumerable.Range(0, 16)
        select new Prefix(new((ulong)(0xFF00 | flags << 4 | id) << 48, 0), 16);

    /// <summary>The lines are all of one interface.</summary>
    private static RoutingSettings Add(RoutingSettings routing, Boundary[] lines)
    {
        var name = lines[0].Interface;
        var ranges = lines.SelectMany(line => line.Groups is { } groups ? [groups] : RangesUpTo(line.Scope!.Value));
        return routing with
        {
            Boundaries = routing.Boundaries.SetItem(name, [.. routing.Boundaries.GetValueOrDefault(name), .. ranges]),
            BoundaryLines = [.. routing.BoundaryLines, .. lines],
        };
    }
}
