using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>The choice of entries that every display of a multicast table offers.</summary>
internal sealed class EntryFilter(Family family, Arguments given)
{
    private readonly Prefix sources = RangeOf("source", family, given);
    private readonly Prefix groups = RangeOf("group", family, given);
    private readonly InterfaceName? incoming = given.Find<InterfaceName>("incoming");
    private readonly InterfaceName? outgoing = given.Find<InterfaceName>("outgoing");

    /// <summary>Options for a <c>[ ... ] *</c>.</summary>
    public static string Syntax(Family family)
    {
        var mask = family.Pick("mask ", "");
        return $"<source:unicast> [ {mask}<source-mask:mask> ] | <group> [ {mask}<group-mask:mask> ]"
            + " | incoming-interface <incoming:interface> | outgoing-interface { exclude | include | match } <outgoing:interface>";
    }

    /// <summary>The routing entries that pass, by group and then source.</summary>
    public IEnumerable<RouteEntry> Of(RouterState state) => state.Entries
        .Where(entry => !entry.Flags.HasFlag(EntryFlags.Unlisted))
        .Where(entry => Admits(entry.Channel, entry.Upstream?.Interface, entry.Downstreams.Select(downstream => downstream.Interface)))
        .OrderBy(entry => entry.Channel);

    public bool Admits(Channel channel, InterfaceName? from, IEnumerable<InterfaceName> to) =>
        groups.Contains(channel.Group) && sources.Contains(channel.Source) && (incoming is null || incoming == from)
        && (outgoing is not { } name || (given.Has("match") ? to.SequenceEqual([name]) : to.Contains(name) == given.Has("include")));

    private static Prefix RangeOf(string name, Family family, Arguments given) => given.Find<Address>(name) is { } address
        ? new(address, (int?)given.Find<long>($"{name}-mask") ?? family.AddressBits)
        : new(Address.Any(family), 0);
}
