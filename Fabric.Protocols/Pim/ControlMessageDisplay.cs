using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using static Fabric.Protocols.Interfaces.Counter;

namespace Fabric.Protocols.Pim;

/// <summary>Version 5's display of PIM's counters: the Registers of the whole router, and the rest for each interface.</summary>
internal static class ControlMessageDisplay
{
    private static readonly Kind[] OfRouter =
    [
        new("register", "Register", RegisterReceived, RegisterSent),
        new("register-stop", "Register-Stop", RegisterStopReceived, RegisterStopSent),
        new("probe", "Probe", NullRegisterReceived, NullRegisterSent),
        new("crp", "C-RP", CandidateRpReceived, CandidateRpSent),
    ];

    private static readonly Kind[] OfLink =
    [
        new("assert", "Assert", AssertReceived, AssertSent),
        new("graft", "Graft", GraftReceived, GraftSent),
        new("graft-ack", "Graft-Ack", GraftAckReceived, GraftAckSent),
        new("hello", "Hello", HelloReceived, HelloSent),
        new("join-prune", "Join-prune", JoinPruneReceived, JoinPruneSent),
        new("state-refresh", "State-Refresh", StateRefreshReceived, StateRefreshSent),
        new("bsr", "BSR", BootstrapReceived, BootstrapSent),
    ];

    public static Verb Of(string name, Family family) => Displays.Show(
        family,
        $"{name} control-message counters [ interface <interface> | message-type"
            + $" {{ {string.Join(" | ", OfRouter.Concat(OfLink).Select(kind => kind.Word).Order(StringComparer.Ordinal))} }} ] *",
        "Show the PIM messages of each interface", (state, given) => Rows(state, family, given), Write, StateParts.Counters);

    private static List<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var all = state.Readings.OfType<CounterReading>().Where(reading => reading.Protocol == family.Pim).ToList();
        var byLink = all.ToLookup(reading => reading.Interface);
        var links = state.Settings.Interfaces.Keys.Where(name => given.Admits(name) && state.Settings.PimOn(name, family) is not null);
        var global = given.Has("interface") ? [] : Count(null, OfRouter, all);
        return [.. global, .. links.SelectMany(name => Count(name, OfLink, byLink[name]))];

        IEnumerable<Row> Count(InterfaceName? name, Kind[] kinds, IEnumerable<CounterReading> readings) =>
            from kind in kinds
            where !given.Has("message-type") || given.Has(kind.Word)
            select new Row(
                name, kind.Name, readings.Where(each => each.Counter == kind.Received).Sum(each => each.Value),
                readings.Where(each => each.Counter == kind.Sent).Sum(each => each.Value),
                readings.Where(each => each.Of == kind.Received).Sum(each => each.Value));
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var link in rows.GroupBy(row => row.Interface))
        {
            page.Add(link.Key is { } name
                ? $" PIM control-message counters for interface: {name}"
                : " PIM global control-message counters:");
            page.Add($" {"",-16}{"Received",-12}{"Sent",-12}Invalid");
            foreach (var row in link) page.Add($" {row.Type,-16}{row.Received,-12}{row.Sent,-12}{row.Invalid}");
        }
    }

    private sealed record Kind(string Word, string Name, Counter Received, Counter Sent);

    private sealed record Row(InterfaceName? Interface, string Type, long Received, long Sent, long Invalid);
}
