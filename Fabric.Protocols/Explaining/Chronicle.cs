using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Explaining;

/// <summary>Puts an entry's changes into words: what it gained, and what it lost.</summary>
internal static class Chronicle
{
    public const int MaxLines = 12;

    public static List<Happening> Of(RouterState state, Findings findings, Channel asked) =>
    [
        .. (from change in findings.Found.History
            let entry = change.Entry
            where asked.Source.IsAny || entry.Channel.Source.IsAny || entry.Channel == asked
            let words = Describe(change)
            where words is not ""
            select new Happening(
                state.Since(change.At), entry.Channel.Source, entry.Bridge.IsNone ? null : findings.Chassis.NameOf(entry.Bridge), words))
        .TakeLast(MaxLines),
    ];

    private static string Describe(EntryChanged change)
    {
        var (before, after) = (TraitsOf(change.Before).ToList(), TraitsOf(change.After).ToList());
        var lost = before.Where(trait => after.TrueForAll(other => other.Lost != trait.Lost)).Select(trait => trait.Lost);
        var words = after.Except(before).Select(trait => trait.Gained).Concat(lost.Reverse()).Where(text => text is not "").Distinct();
        return string.Join("; ", words);
    }

    /// <summary>A trait that only takes another's place has the same words for its loss, which is then not told.</summary>
    private static IEnumerable<(string Gained, string Lost)> TraitsOf(RouteEntry? entry)
    {
        if (entry is null) yield break;
        if (!entry.Flags.HasFlag(EntryFlags.Unlisted))
        {
            yield return ("entry made", "entry removed");
            if (entry.Rp is not null && entry.Channel.Source.IsAny) yield return ($"RP is {entry.Rp}", "");
            yield return (entry.Upstream is { } path ? $"comes by {path.Interface.Brief}" : "no way upstream", "");
        }

        if (entry.Flags.HasFlag(EntryFlags.Act)) yield return ("data began", "data ended");
        if (entry.Flags.HasFlag(EntryFlags.Spt)) yield return ("on the source's tree", "off the source's tree");
        foreach (var (name, protocol, _) in entry.Downstreams.Where(each => each.Interface != InterfaceName.RegisterTunnel))
            yield return ($"{name.Brief} added by {Page.Name(protocol)}", $"{name.Brief} removed");
        foreach (var trait in entry.Items.SelectMany(item => TraitsOf(item, entry))) yield return trait;
    }

    private static IEnumerable<(string Gained, string Lost)> TraitsOf(Item item, RouteEntry entry) => item switch
    {
        UpstreamJoinOrder join => [($"joined at {join.Neighbor}", $"pruned at {join.Neighbor}")],
        RptPruneOrder => [("pruned off the shared tree", "")],
        DenseUpstreamOrder { HasLost: true } lost => [($"Assert on {lost.Interface.Brief} lost to {lost.Neighbor}", "")],
        DenseUpstreamOrder dense => [(dense.IsWanted ? $"wanted from {dense.Neighbor}" : $"pruned at {dense.Neighbor}", "")],
        AssertOrder { Claim.IsInfinite: false } claim when entry.Downstreams.Any(each => each.Interface == claim.Interface) =>
            [($"asserted on {claim.Interface.Brief}", "")],
        ForwardingOrder { Registers: { } path } => [($"registering with {path.To[0]}", "Registers stopped")],
        ForwardingOrder { FailsRpf: true } wrong => [($"data by {wrong.Incoming.Brief} failed the RPF check", "")],
        ForwardingOrder { Outgoing.Count: 0 } idle when entry.Flags.HasFlag(EntryFlags.Unlisted) =>
            [($"data that nobody wants came by {idle.Incoming.Brief}", "")],
        BridgeOrder list =>
            list.Outlets.Select(outlet => outlet.Port.Brief + (list.Channel.Source.IsAny ? "" : $" for {list.Channel.Source}"))
            .Select(port => ($"{port} added", $"{port} removed")),
        _ => [],
    };
}
