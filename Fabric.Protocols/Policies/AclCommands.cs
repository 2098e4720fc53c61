using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Policies;

/// <summary>The commands of basic and advanced ACLs, and the way that other commands name one.</summary>
internal static class AclCommands
{
    /// <summary>The name of a value that refers to an ACL. A saved file is searched for these, so every policy must use it.</summary>
    public const string Reference = "acl";

    public const string Basic = $"<{Reference}:2000..2999>";

    public const string BasicOrAdvanced = $"<{Reference}:2000..3999>";

    public const int Step = 5;

    public const int FirstAdvanced = 3000;

    private const int MaxRules = 1024;
    private const string Id = "<id:0..65534>";
    private const string Source = "source { <source:pattern> | any }";
    private const string Destination = "destination { <destination:pattern> | any }";

    public static IEnumerable<Declaration> Of(Family family) =>
    [
        .. Kind(family, "basic", "2000..2999", $"[ {Source} ]", "one address"),
        .. Kind(family, "advanced", "3000..3999", $"{family.Pick("ip", "ipv6")} [ {Source} | {Destination} ] *", "two addresses"),
        AclDisplay.Of(family),
    ];

    /// <summary>The ACL whose view a line opens, if it opens one.</summary>
    public static (Family Family, int Number)? OpenedBy(Line line) =>
        line.Arguments.Captures[0].Name is "acl" ? (line.Setting.Family, line.Arguments.Number("number")) : null;

    private static IEnumerable<Declaration> Kind(Family family, string kind, string numbers, string match, string matchesBy)
    {
        var acl = family.Pick("acl", "acl ipv6");
        var view = new View($"{acl} {kind}",
            a => $"acl-{family.Pick("ipv4", "ipv6")}-{(kind is "basic" ? kind : "adv")}-{a.Number("number")}");
        var system = Scope.System(family);
        yield return system.Open($"{acl} {kind} <number:{numbers}>", $"Configure an ACL that matches by {matchesBy}", view,
            (router, a) => With(router, family, a, new())).Or($"{acl} {kind}", $"{acl} number");
        yield return (system with { View = view }).List($"rule [ {Id} ] {{ deny | permit }} {match}", $"rule {Id}",
            $"Add or replace a rule; the lowest that matches decides. Without a number, it gets the next multiple of {Step}",
            (router, lines) => With(router, family, lines[0].Opener!, new([.. lines.Select(RuleOf)]))) with
        {
            Limit = MaxRules,
            Expand = (line, present) => line.Arguments.Has("id") ? null : Numbered(line.Arguments, present),
        };
    }

    private static RouterSettings With(RouterSettings router, Family family, Arguments opener, Acl acl) =>
        router with { Acls = router.Acls.With(family, router.Acls[family].SetItem(opener.Number("number"), acl)) };

    /// <summary>A rule that is there already keeps its number, so that typing a line twice changes nothing.</summary>
    private static string Numbered(Arguments typed, IEnumerable<Arguments> present)
    {
        var (wanted, next) = (RuleOf(typed), 0);
        foreach (var line in present)
        {
            var rule = RuleOf(line);
            if (rule with { Number = wanted.Number } == wanted) return line.Text;
            next = (rule.Number / Step + 1) * Step;
        }

        return $"rule {next}{typed.Text["rule".Length..]}";
    }

    private static AclRule RuleOf(Arguments a) =>
        new(a.FindNumber("id") ?? 0, a.Has("permit"), a.Find<AddressPattern>("source"), a.Find<AddressPattern>("destination"));
}
