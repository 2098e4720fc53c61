using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Policies;

internal static class AclDisplay
{
    public static Verb Of(Family family) => Displays.Show(
        family, family.Pick("acl", "acl ipv6") + " [ <number:2000..3999> | all ]",
        "Show the ACLs, with their rules in the order of matching",
        (state, filter) => Rows(state, family, filter), (page, rows) => Write(page, family, rows));

    private static List<Row> Rows(RouterState state, Family family, Arguments filter) =>
    [
        .. from acl in state.Settings.Acls[family]
           where filter.Admits("number", (long)acl.Key)
           orderby acl.Key
           let rules = acl.Value.Rules.Select(rule =>
               new Rule(rule.Number, rule.Permits, rule.Source?.ToString(), rule.Destination?.ToString()))
           select new Row(acl.Key, acl.Key >= AclCommands.FirstAdvanced, [.. rules]),
    ];

    private static void Write(Page page, Family family, List<Row> rows)
    {
        foreach (var (number, isAdvanced, rules) in rows)
        {
            page.Add($"{(isAdvanced ? "Advanced" : "Basic")} {family} ACL {number}, {rules.Count} {(rules is [_] ? "rule" : "rules")},");
            page.Add($"ACL's step is {AclCommands.Step}");
            foreach (var rule in rules)
            {
                page.Add($" rule {rule.Number} {(rule.Permits ? "permit" : "deny")}{(isAdvanced ? family.Pick(" ip", " ipv6") : "")}"
                    + (rule.Source is null ? "" : $" source {rule.Source}")
                    + (rule.Destination is null ? "" : $" destination {rule.Destination}"));
            }

            page.Add();
        }
    }

    private sealed record Row(int Number, bool IsAdvanced, List<Rule> Rules);

    private sealed record Rule(int Number, bool Permits, string? Source, string? Destination);
}
