using System.Collections.Immutable;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Policies;

internal static class RoutePolicyCommands
{
    private const string Node = "node <node:0..65535>";
    private const string Value = "<value:0..4294967295>";

    private static readonly View View = new("route-policy", a => $"route-policy-{a.Get<string>("name")}-{a.Number("node")}");

    public static IEnumerable<Declaration> All()
    {
        yield return Scope.System().Open($"route-policy <name> {{ deny | permit }} {Node}",
            "Configure a node of a route policy. The lowest node that matches a route decides, and a route that none matches is denied",
            View, (router, a) => With(router, a, _ => new(a.Has("permit")))) with
        {
            Undo = $"route-policy <name> [ deny | permit ] [ {Node} ]",
        };

        var node = new Scope<PolicyNode>(View, Family.IPv4, (router, a, change) => With(router, a.Opener!, change));
        foreach (var family in Families.Both)
        {
            yield return node.Set($"if-match {family.Pick("ip", "ipv6")} address prefix-list <list:name>",
                $"Match only the {family} routes that a prefix list permits", "none",
                (it, a) => it with { PrefixLists = it.PrefixLists.With(family, a.Get<string>("list")) })
                .Or("ip address prefix-list", "ip-prefix");
        }

        yield return node.Set($"if-match cost {Value}", "Match only the routes of this MED or IGP metric", "none",
            (it, a) => it with { Cost = ValueIn(a) });

        yield return node.Shorthand("if-match mpls-label", "Accepted, and has no effect", (_, _) => []) with
        {
            Notice = _ => "Fabric does no MPLS switching.",
        };

        var apply = node.Part<RouteChanges>((it, _, change) => it with { Changes = change(it.Changes) }) with { Prefix = "apply" };
        yield return apply.Set("as-path <path:as-path>", "Put these AS numbers at the front of the AS path", "none",
            (it, a) => it with { Prepended = a.Get<ValueList<uint>>("path") });
        yield return apply.Set($"cost {Value}", "Set the MED", "none", (it, a) => it with { Cost = ValueIn(a) });
        yield return apply.Set($"local-preference {Value}", "Set the local preference", "none",
            (it, a) => it with { LocalPreference = ValueIn(a) });
        yield return apply.Set("preferred-value <value:0..65535>", "Set the preferred value, which counts on this router alone", "none",
            (it, a) => it with { PreferredValue = a.Number("value") });
        yield return apply.Shorthand("mpls-label", "Accepted, and has no effect", (_, _) => []) with
        {
            Notice = _ => "Fabric does no MPLS switching.",
        };
        yield return Displays.Show(Family.IPv4, "route-policy [ name <name> ]", "Show the route policies, node by node", Rows, Write);
    }

    /// <summary>The policy that a line opens a node of, if it does.</summary>
    public static string? OpenedBy(Line line) => line.Setting.Opens == View ? line.Arguments.Get<string>("name") : null;

    private static uint ValueIn(Arguments a) => (uint)a.Get<long>("value");

    private static RouterSettings With(RouterSettings router, Arguments opener, Func<PolicyNode, PolicyNode> change)
    {
        var (all, name, number) = (router.Policies.RoutePolicies, opener.Get<string>("name"), opener.Number("node"));
        var nodes = all.GetValueOrDefault(name, ImmutableSortedDictionary<int, PolicyNode>.Empty);
        nodes = nodes.SetItem(number, change(nodes.GetValueOrDefault(number) ?? new(Permits: false)));
        return router with { Policies = router.Policies with { RoutePolicies = all.SetItem(name, nodes) } };
    }

    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from policy in state.Settings.Policies.RoutePolicies.OrderBy(policy => policy.Key, StringComparer.Ordinal)
           where filter.Admits("name", policy.Key)
           from node in policy.Value
           select new Row(policy.Key, node.Key, node.Value.Permits, [.. ClausesOf(node.Value)]),
    ];

    private static IEnumerable<string> ClausesOf(PolicyNode node)
    {
        (string Clause, object? Value)[] clauses =
        [
            ("if-match ip address prefix-list", node.PrefixLists.IPv4), ("if-match ipv6 address prefix-list", node.PrefixLists.IPv6),
            ("if-match cost", node.Cost),
            ("apply as-path", node.Changes.Prepended is [] ? null : string.Join(' ', node.Changes.Prepended)),
            ("apply cost", node.Changes.Cost), ("apply local-preference", node.Changes.LocalPreference),
            ("apply preferred-value", node.Changes.PreferredValue),
        ];
        return clauses.Where(each => each.Value is not null).Select(each => $"{each.Clause} {each.Value}");
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var policy in rows.GroupBy(row => row.Name))
        {
            page.Add($"Route-policy: {policy.Key}");
            foreach (var node in policy)
            {
                page.Add($"  {(node.Permits ? "Permit" : "Deny"),-6} : {node.Node}");
                foreach (var clause in node.Clauses) page.Add($"          {clause}");
            }
        }
    }

    private sealed record Row(string Name, int Node, bool Permits, List<string> Clauses);
}
