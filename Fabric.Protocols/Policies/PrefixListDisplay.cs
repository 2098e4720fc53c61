using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Policies;

internal static class PrefixListDisplay
{
    public static Verb Of(string head, Family family) => Displays.Show(
        family, $"{head} [ name <name> ]", "Show the prefix lists, with their rules in the order of matching",
        (state, filter) => state.Settings.Policies.PrefixLists[family].Where(list => filter.Admits("name", list.Key))
            .OrderBy(list => list.Key, StringComparer.Ordinal).Select(list => new Row(list.Key, list.Value.Rules)).ToList(),
        (page, rows) => Write(page, family, rows));

    private static void Write(Page page, Family family, List<Row> rows)
    {
        foreach (var (name, rules) in rows)
        {
            page.Add($"{family.Pick("Prefix-list", "Prefix-list6")}: {name}");
            foreach (var rule in rules)
            {
                page.Add($"         index: {rule.Index,-6} {(rule.Permits ? "Permit" : "Deny"),-7} {rule.Network,-20}"
                    + (rule.GreaterEqual is { } least ? $" ge {least,-3}" : "") + (rule.LessEqual is { } most ? $" le {most}" : ""));
            }
        }
    }

    private sealed record Row(string Name, IReadOnlyList<PrefixRule> Rules);
}
