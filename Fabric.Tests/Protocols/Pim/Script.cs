using System.Globalization;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>A table's row as text: events such as "10 claim, 20 yield" go in, and messages such as "Cancel@20" come out.</summary>
internal static class Script
{
    /// <summary>Gives each event's words at its second, and returns all but the Hellos that were sent until the end.</summary>
    public static string Play(this TestLink link, string events, double end, Action<string[]> happen)
    {
        foreach (var words in events.Split(", ").Select(each => each.Split(' ')))
        {
            link.RunTo(Number(words[0]));
            happen(words[1..]);
        }

        link.RunTo(end);
        return string.Join(", ",
            from each in link.TakeSent()
            let text = Describe(PimMessage.Parse(each.Datagram).Value)
            where text is not null
            select $"{text}@{each.At}");
    }

    public static int Number(string word) => int.Parse(word, CultureInfo.InvariantCulture);

    private static string Describe(PimMessage message) => message switch
    {
        AssertMessage { Metric: uint.MaxValue } => "Cancel",
        AssertMessage assert => $"Assert({(assert.IsRpTree ? "*" : "S")}) {assert.Metric}",
        JoinPrune both => string.Join(" ", both.Groups.SelectMany(set => Named("Join", set.Joins).Concat(Named("Prune", set.Prunes))))
            + $" {TestLink.NumberOf(both.Upstream)}",
        Graft graft => $"Graft {TestLink.NumberOf(graft.Upstream)}",
        GraftAck ack => $"Ack {TestLink.NumberOf(ack.Upstream)}",
        StateRefresh refresh => $"Refresh{(refresh.IsPruned ? " P" : "")}{(refresh.PrunesNow ? " N" : "")}",
        _ => null,
    };

    private static IEnumerable<string> Named(string verb, IEnumerable<TreeSource> sources) => sources.Select(source =>
        verb + (source.IsSourceTree ? "" : source.Flags.HasFlag(SourceBits.Wildcard) ? "(*)" : "(rpt)"));
}
