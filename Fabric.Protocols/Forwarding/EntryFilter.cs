using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>The choice of entries that every display of a multicast table offers.</summary>
internal sealed class EntryFilter(Family family, Arguments given)
{
    private readonly ChannelRange channels = ChannelRange.Of(family, given);
    private readonly InterfaceName? incoming = After("incoming-interface", given);
    private readonly InterfaceName? outgoing = After("outgoing-interface", given);

    /// <summary>Options for a <c>[ ... ] *</c>.</summary>
    public static string Syntax(Family family) =>
        $"{Selectors(family)} | outgoing-interface {{ exclude | include | match }} {{ <outgoing:interface> | register }}";

    /// <summary>Those of the options that a <c>reset</c> takes too.</summary>
    public static string Selectors(Family family)
    {
        var mask = family.Pick("mask ", "");
        return $"<source:unicast> [ {mask}<source-mask:mask> ] | <group> [ {mask}<group-mask:mask> ]"
            + " | incoming-interface { <incoming:interface> | register }";
    }

    /// <summary>The interface that an option names, if it is given. Version 5 has a keyword for the register tunnel.</summary>
    public static InterfaceName? After(string option, Arguments given) => given.Captures.SkipWhile(word => word.Name != option)
        .Select(word => word.Name is "register" ? InterfaceName.RegisterTunnel : word.Value as InterfaceName?)
        .FirstOrDefault(name => name is not null);

    /// <summary>The routing entries that pass, by group and then source.</summary>
    public IEnumerable<RouteEntry> Of(RouterState state) => state.Entries
        .Where(entry => !entry.Flags.HasFlag(EntryFlags.Unlisted))
        .Where(entry => Admits(entry.Channel, entry.Upstream?.Interface, entry.Downstreams.Select(downstream => downstream.Interface)))
        .OrderBy(entry => entry.Channel);

    public bool Admits(Channel channel, InterfaceName? from, IEnumerable<InterfaceName> to) =>
        channels.Contains(channel) && (incoming is null || incoming == from)
        && (outgoing is not { } name || (given.Has("match") ? to.SequenceEqual([name]) : to.Contains(name) == given.Has("include")));
}

/// <summary>The channels that a command names.</summary>
internal readonly record struct ChannelRange(Prefix Sources, Prefix Groups)
{
    public static ChannelRange Of(Family family, Arguments given) => new(RangeOf("source", family, given), RangeOf("group", family, given));

    public static ChannelRange Read(Unpacker from) => new(from.Prefix(), from.Prefix());

    public Packer Write(Packer packer) => packer.Prefix(Sources).Prefix(Groups);

    public bool Contains(Channel channel) => Groups.Contains(channel.Group) && Sources.Contains(channel.Source);

    private static Prefix RangeOf(string name, Family family, Arguments given) => given.Find<Address>(name) is { } address
        ? new(address, given.FindNumber($"{name}-mask") ?? family.AddressBits)
        : new(Address.Any(family), 0);
}
