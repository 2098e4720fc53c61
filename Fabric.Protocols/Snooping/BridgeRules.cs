using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Snooping.Members;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>Where a bridge's multicast data goes, as a function of its snooper's facts.</summary>
internal static class BridgeRules
{
    /// <summary>One group's entry; or, given no group, the bridge's own. It is in no routing table.</summary>
    public static RouteEntry? Derive(Channel channel, TreeFact[] facts)
    {
        if (facts is not [BridgeFact { Bridge: var bridge }, ..]) return null;
        return new(channel, channel.Family.Pick(TreeProtocol.Igmp, TreeProtocol.Mld), Instant.Never, null, [])
        {
            Flags = EntryFlags.Unlisted,
            Bridge = bridge,
            Items = [.. channel.Group.IsAny ? OfBridge(bridge, channel, facts) : OfGroup(bridge, channel, facts)],
        };
    }

    /// <summary>A router that PIM snooping knows gets what it joins, and any other router port gets everything.</summary>
    private static IEnumerable<BridgeOrder> OfBridge(InterfaceName bridge, Channel channel, TreeFact[] facts)
    {
        var (routers, joining) = (facts.OfType<RouterPortFact>(), facts.OfType<SnoopedNeighborFact>().Select(fact => fact.At).ToHashSet());
        var served = routers.Where(port => port.IsStatic || !joining.Contains(port.At)).Select(port => port.At).ToList();
        if (served.Count > 0) yield return BridgeOrder.Of(bridge, BridgeList.Routers, channel, served);
        if (facts.OfType<SnooperFact>().Any(snooper => snooper.DropsUnknown))
            yield return BridgeOrder.Of(bridge, BridgeList.Unknown, channel, routers.Select(port => port.At));
    }

    /// <summary>A known group has a (*,G) even if that leads nowhere, or the sources that nobody wants would be flooded.</summary>
    private static IEnumerable<BridgeOrder> OfGroup(InterfaceName bridge, Channel shared, TreeFact[] facts)
    {
        var (members, joins) =
            (new GroupInterest(facts.OfType<SnoopedMemberFact>()), facts.OfType<SnoopedJoinFact>().ToLookup(join => join.Channel.Source));
        foreach (var source in members.Sources.Union(joins.Select(each => each.Key)).Union([shared.Source]).Order())
        {
            var places = members.Wanting(source).Concat(Joined(joins[shared.Source], joins[source]));
            yield return BridgeOrder.Of(bridge, BridgeList.Group, shared with { Source = source }, places);
        }
    }

    /// <summary>RFC 8220, 2.12. Upstream neighbors get the stream too, so that two who both send it will Assert.</summary>
    public static IEnumerable<Attachment> Joined(IEnumerable<SnoopedJoinFact> shared, IEnumerable<SnoopedJoinFact> own)
    {
        var pruned = own.Where(join => join.IsRptPrune).Select(join => (join.At, join.Upstream)).ToHashSet();
        var joins = shared.Where(join => !pruned.Contains((join.At, join.Upstream))).Concat(own.Where(join => !join.IsRptPrune)).ToList();
        return joins.Select(join => join.At).Concat(joins.Select(join => join.UpstreamAt).OfType<Attachment>());
    }
}

internal enum BridgeList : byte
{
    /// <summary>Where a channel goes.</summary>
    Group,

    /// <summary>Where every channel with a list goes besides.</summary>
    Routers,

    /// <summary>Where a channel without a list goes, in place of being flooded.</summary>
    Unknown,
}

/// <summary>One list of a bridge: each port, with the tag that its copy has or 0. Data may come in by any card.</summary>
internal sealed record BridgeOrder(InterfaceName Bridge, BridgeList List, Channel Channel, ValueList<(InterfaceName Port, int Tag)> Outlets)
    : Order
{
    public override ItemKey Key => new(ItemKind.BridgeOrder, Bridge, Channel.Source, Channel.Group, (int)List);

    public override bool IsForEveryCard => true;

    public static BridgeOrder Of(InterfaceName bridge, BridgeList list, Channel channel, IEnumerable<Attachment> places) =>
        new(bridge, list, channel, [.. places.Where(at => !at.IsGateway).Select(at => (at.Port, at.Tag)).Distinct().Order()]);

    public static BridgeOrder Read(Unpacker from) =>
        new(from.Interface(), (BridgeList)from.Byte(), from.Channel(), from.List(each => (each.Interface(), (int)each.Number())));

    public override void Write(Packer packer) => packer.Interface(Bridge).Byte((byte)List).Channel(Channel)
        .List(Outlets, (each, outlet) => each.Interface(outlet.Port).Number(outlet.Tag));
}
