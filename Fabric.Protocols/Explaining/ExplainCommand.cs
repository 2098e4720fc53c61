using Fabric.Protocols.Commands;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Explaining;

/// <summary><c>explain</c>: its syntax and its text. <see cref="Explainer"/> is where its reasoning begins.</summary>
internal static class ExplainCommand
{
    private const int Width = 110;
    private static readonly TimeSpan Watch = TimeSpan.FromSeconds(1);

    public static Verb Of(Family family)
    {
        var syntax = $"{family.Pick("explain", "explain [ ipv6 ]")} <group> [ [ source ] <source:unicast> ] [ [ interface ] <interface> ]"
            + " [ vlan <vlan:1..4094> | vsi <vsi:word-31> | incoming-interface <incoming:interface> | { hosts | routers } ] *";
        var display = Displays.Show(
            family, syntax, "Say why a group's packets do or do not leave by an interface, and what would change that",
            (state, given) => new Explainer(state, state.Surveyed(), Question.Of(given)).Explain(), Write).Surveying(SurveyFor);
        return display with
        {
            Syntax = syntax,
            Run = typed =>
                WhyNot(typed) is { } reason ? Shell.Reply(typed.Running, typed.Editor, false, $" % {reason}\n") : display.Run(typed),
        };
    }

    /// <summary>A verdict's findings, a line or more for each, and its remedy.</summary>
    public static IEnumerable<string> Lines(IEnumerable<string> passed, Cause cause, string reason, IReadOnlyList<string> remedy) =>
    [
        .. passed.SelectMany(text => Wrapped("ok", text)),
        .. Wrapped(cause switch { Cause.None => "ok", Cause.Upstream or Cause.Flooded => "next", _ => "STOP" }, reason),
        .. remedy.Count == 0 ? [] : remedy.Select(line => $"          {line}").Prepend("        To change that, in system view:"),
    ];

    public static string Line(Address group, Happening change) =>
        $"{Page.Clock(change.Ago)} ago  {new Channel(change.Source, group)}{(change.Bridge is { } name ? $" in {name}" : "")}: "
            + change.What;

    private static GroupSurvey SurveyFor(Invocation typed)
    {
        var channel = Question.Of(typed.Arguments).Channel;
        return new(channel) { Bridges = [.. typed.Running.Settings.SnoopedIn(channel.Family)], Watch = Watch };
    }

    private static string? WhyNot(Invocation typed)
    {
        var (question, chassis) = (Question.Of(typed.Arguments), typed.Running.Settings);
        if (!question.Channel.Group.IsRoutableGroup) return "That group never leaves its link.";
        if (question.Channel.Source.IsLinkLocal) return "Packets from a link-local address never leave its link.";
        if (question.Bridge is { IsVsi: true } vsi && !chassis.Bridge.Vsis.All.ContainsKey(vsi)) return "There is no such VSI.";
        if (question.Outgoing is not { } name)
            return question.Incoming is null ? null : "incoming-interface needs an outgoing interface too.";
        if (Explainer.IsBridged(chassis, name) && (name.IsPort || chassis.Interfaces.ContainsKey(name))) return null;
        if (chassis.Interfaces.GetValueOrDefault(name) is not { } known) return $"There is no interface {name}.";
        if ((question.Bridge ?? question.Incoming) is not null)
            return $"{name} is routed. vlan, vsi and incoming-interface are for a port in bridge mode.";
        return known.Vpn == typed.Arguments.Vpn ? null
            : known.Vpn is { } vpn ? $"{name} is in a VPN instance. Begin with 'explain vpn-instance {vpn}'."
            : $"{name} is in the public network. Leave out vpn-instance.";
    }

    private static void Write(Page page, Explanation answer)
    {
        foreach (var verdict in answer.Verdicts)
        {
            var channel = new Channel(verdict.Source, answer.Group);
            var by = verdict.Interface is { } name ? $"by {name}" : "by any interface";
            page.Add(verdict.Cause switch
            {
                Cause.None => $"{channel} leaves {by}.",
                Cause.Flooded => $"{channel} leaves {by}, if it comes.",
                var cause => $"{channel} does not leave {by}: {Page.Name(cause)}.",
            });
            foreach (var line in Lines(verdict.Passed, verdict.Cause, verdict.Reason, verdict.Remedy)) page.Add(line);
            page.Add();
        }

        if (answer.IsCutShort) page.Add("There are more sources or interfaces. Name one to have it explained.\n");
        page.Add(answer.History.Count == 0 ? "History: no recent change is known." : "History:");
        foreach (var change in answer.History) page.Add($"  {Line(answer.Group, change)}");
    }

    private static IEnumerable<string> Wrapped(string label, string text)
    {
        for (; text.Length > Width && text.LastIndexOf(' ', Width) is > 0 and var space; (label, text) = ("", text[(space + 1)..]))
            yield return $"  {label,-6}{text[..space]}";
        yield return $"  {label,-6}{text}";
    }
}
