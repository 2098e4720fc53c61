using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>The spans of an entry that has been derived again: its reverse path, the entry, and the machines that it drives.</summary>
internal static class EntryTrace
{
    private const string None = "None";

    /// <summary>Returns what the entry's orders follow from; null if it is as it was, or is not traced.</summary>
    public static Origin? Derived(
        this Tracer tracer, Channel channel, RouteEntry? old, RouteEntry? next, List<Change> changes, int firstOwn, Cause cause)
    {
        if (cause.For(channel) is not { } parent || old == next || !tracer.AllowsEffect("entry")) return null;
        var path = (next ?? old)?.Upstream;
        if (next is not null && (StateOf(old?.Upstream), Path(old?.Upstream)) != (StateOf(path), Path(path)))
        {
            var subject = new Subject(Protocol.None, path?.Interface ?? default, channel, path?.Prime ?? path?.Gateway);
            var rpf = new Transition("RPF", subject, StateOf(old?.Upstream), StateOf(path), Path(path));
            parent = tracer.Transition(rpf, parent, parent.What, tracer.Now) is { } made ? made with { What = parent.What } : parent;
        }

        if ((StateOf(old), Describe(old)) != (StateOf(next), Describe(next)))
        {
            var subject = new Subject(Protocol.None, path?.Interface ?? default, channel, path?.Prime);
            var entry = new Transition("entry", subject, StateOf(old), StateOf(next), Describe(next) ?? Describe(old));
            parent = tracer.Transition(entry, parent, parent.What, tracer.Now) ?? parent;
        }

        foreach (var change in changes[firstOwn..])
        {
            tracer.Derived(old?.Items.FirstOrDefault(item => item.Key == change.Item.Key), change, Cause.Of(parent));
        }

        return parent with { Channel = channel };
    }

    private static string StateOf(ReversePath? path) => path switch
    {
        null => None,
        { AssertWinner: not null } => "AssertWinner",
        { Gateway: null } => "Local",
        { Neighbor: null } => "NoNeighbor",
        _ => "Neighbor",
    };

    private static string Path(ReversePath? path) => path is null
        ? "no route"
        : $"{path.Interface.Brief}{((path.Prime ?? path.Gateway) is { } hop ? $" via {hop}" : "")}, "
            + $"by the {Page.Name(path.Route.Origin)} route to {path.Route.Prefix}";

    /// <summary>One that is in no routing table, such as a bridge's, shows only by its orders.</summary>
    private static string StateOf(RouteEntry? entry) => entry switch
    {
        null => None,
        _ when entry.Flags.HasFlag(EntryFlags.Unlisted) => None,
        { Downstreams.Count: 0 } => "NoReceiver",
        { Upstream: null } => "NoRoute",
        _ => "Forwarding",
    };

    private static string? Describe(RouteEntry? entry) => entry is null || StateOf(entry) is None
        ? null
        : $"{Page.Name(entry.Protocol)}, from {entry.Upstream?.Interface.Brief ?? "nowhere"} "
            + $"to {States.Listed(entry.Downstreams.Select(each => each.Interface.Brief))}"
            + (entry.Downstreams.Count > 1 ? $" ({entry.Downstreams.Count})" : "")
            + (entry.Rp is { } rp ? $", RP {rp}" : "")
            + (entry.Flags is EntryFlags.None ? "" : $", flags {entry.Flags.ToString().ToUpperInvariant().Replace(",", "")}");
}
