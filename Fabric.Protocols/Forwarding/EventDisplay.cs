using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>What the line cards have told the MPU of data, and what they have dropped.</summary>
internal static class EventDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} forwarding event [ {ForwardingDisplay.Slot} ]",
        "Show how many flows the line cards have reported, and the copies dropped for their TTL or size",
        (state, a) => Rows(state, family, a), Write, StateParts.Events);

    /// <summary>Empty if no line card has answered.</summary>
    private static List<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var cards = state.Readings.OfType<EventReading>().Where(card => card.Family == family && given.Admits("slot", (long)card.Slot))
            .ToList();
        return cards is [] ? [] :
        [
            new(Sum(ForwardingEvent.Active), Sum(ForwardingEvent.Inactive), Sum(ForwardingEvent.NoCache),
                Sum(ForwardingEvent.NoCacheDropped), Sum(ForwardingEvent.WrongInterface), Sum(ForwardingEvent.SptSwitch),
                cards[0].MissLimit, FlowFact.AssertInterval, Sum(ForwardingEvent.CopyLimited), Sum(ForwardingEvent.TtlExpired),
                Sum(ForwardingEvent.TooBig)),
        ];

        long Sum(ForwardingEvent kind) => cards.Sum(card => card.Counts[(int)kind]);
    }

    private static void Write(Page page, List<Row> rows) => page.Add(rows is not [var row] ? "No line card has answered." : $"""
        Total active events sent: {row.Active}
        Total inactive events sent: {row.Inactive}
        Total NoCache events sent: {row.NoCache}
        Total NoCache events dropped: {row.NoCacheDropped}
        Total WrongIF events sent: {row.WrongInterface}
        Total SPT switch events sent: {row.SptSwitch}
        NoCache rate limit: {row.NoCacheLimit} packets/s
        WrongIF rate limit: 1 packets/{row.WrongInterfaceInterval.TotalSeconds:0}s
        Total copies dropped for max-copy-count: {row.CopyLimited}
        Total copies dropped for TTL, in both families: {row.TtlExpired}
        Total copies dropped for MTU, in both families: {row.TooBig}
        """);

    private sealed record Row(
        long Active, long Inactive, long NoCache, long NoCacheDropped, long WrongInterface, long SptSwitch, int NoCacheLimit,
        TimeSpan WrongInterfaceInterval, long CopyLimited, long TtlExpired, long TooBig);
}
