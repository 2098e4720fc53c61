using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Policies;

internal static class PrefixListCommands
{
    private const int Step = 10;
    private const int MaxRules = 8192;
    private const string Index = "index <index:1..65535>";

    public static IEnumerable<Declaration> Of(Family family)
    {
        var (head, version5) = family.Pick(("ip prefix-list", "ip ip-prefix"), ("ipv6 prefix-list", "ip ipv6-prefix"));
        var length = $"0..{family.AddressBits}";
        var setting = Scope.System(family).List(
            $"{head} <name> [ {Index} ] {{ deny | permit }} <network> [ greater-equal <min:{length}> ] [ less-equal <max:{length}> ]",
            $"{head} <name> [ {Index} ]",
            $"Add or replace a rule; the lowest that matches decides. Without an index, it gets the next multiple of {Step}",
            (router, lines) => With(router, family, lines));
        yield return setting.Or(head, version5) with
        {
            Limit = MaxRules,
            Expand = (line, present) => line.Form.IsUndo || line.Arguments.Has("index") ? null : Numbered(line.Arguments, present),
            Refusal = a => RuleOf(a) is var rule && (rule.Shortest < rule.Network.Length || rule.Longest < rule.Shortest)
                ? "The lengths must be in order: the network's, then greater-equal, then less-equal."
                : null,
        };
        yield return PrefixListDisplay.Of(head, family);
    }

    private static RouterSettings With(RouterSettings router, Family family, IReadOnlyList<Arguments> lines)
    {
        var lists =
            lines.GroupBy(a => a.Get<string>("name"), RuleOf, (name, rules) => KeyValuePair.Create(name, new PrefixList([.. rules])));
        return router with { Policies = router.Policies with { PrefixLists = router.Policies.PrefixLists.With(family, [.. lists]) } };
    }

    /// <summary>A rule that is there already keeps its index, so that typing a line twice changes nothing.</summary>
    private static string Numbered(Arguments typed, IEnumerable<Arguments> present)
    {
        var (name, wanted, next) = (typed.Get<string>("name"), RuleOf(typed), Step);
        foreach (var line in present.Where(line => line.Admits("name", name)))
        {
            var rule = RuleOf(line);
            if (rule with { Index = wanted.Index } == wanted) return line.Text;
            next = (rule.Index / Step + 1) * Step;
        }

        var words = typed.Text.Split(' ', 4);
        return $"{string.Join(' ', words[..3])} index {next} {words[3]}";
    }

    private static PrefixRule RuleOf(Arguments a) =>
        new(a.FindNumber("index") ?? 0, a.Has("permit"), a.Get<Prefix>("network"), a.FindNumber("min"), a.FindNumber("max"));
}
