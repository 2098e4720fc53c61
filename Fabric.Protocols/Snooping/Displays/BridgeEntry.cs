using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Snooping.Members;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>Why a port is in a list.</summary>
[Flags]
internal enum Origins
{
    None = 0,
    Dynamic = 1,
    Static = 2,
    Pim = 4,
}

/// <summary>A port of a list. A forwarder does not know why it is there.</summary>
internal sealed record OutletRow(InterfaceName Port, Origins Origins = Origins.None)
{
    public static List<OutletRow> Merged(IEnumerable<OutletRow> some) =>
    [
        .. some.GroupBy(row => row.Port).OrderBy(rows => rows.Key)
            .Select(rows => new OutletRow(rows.Key, rows.Aggregate(Origins.None, (all, row) => all | row.Origins))),
    ];

    public override string ToString() => Origins is Origins.None
        ? Port.Brief
        : $"{Port.Brief,-32} ({string.Join(", ", $"{Origins}".Split(", ").Select(name => name[0]))})";
}

/// <summary>One channel's list in one bridge. The router ports, which get every channel, are not in it.</summary>
internal sealed record BridgeEntry(InterfaceName Bridge, Channel Channel, IReadOnlyList<OutletRow> Ports)
{
    /// <summary>Of an installed one: each card's reading.</summary>
    public IReadOnlyList<EntryReading> Cards { get; init; } = [];

    /// <summary>What the snoopers' facts call for, with only the ports of the slot that the command names.</summary>
    public static IEnumerable<BridgeEntry> Ordered(RouterState state, Family family, Arguments given) =>
        from fact in state.In<SnoopedMemberFact>(family).Select(each => each.Share()).OfType<BridgeFact>()
            .Concat(state.In<BridgeFact>(family))
        where fact.ShapesTree && !fact.Channel.Group.IsAny && given.AdmitsBridge(state.Settings, fact.Bridge)
        group fact by (fact.Bridge, fact.Channel.Group) into facts
        orderby facts.Key
        from entry in OfGroup(facts.Key.Bridge, Channel.Shared(facts.Key.Group), [.. facts], given)
        where entry.Ports.Count > 0 || !given.Has("slot")
        select entry;

    /// <summary>What the forwarders have, or that of the slot that the command names. Each has every port.</summary>
    public static IEnumerable<BridgeEntry> Installed(RouterState state, Family family, Arguments given) =>
        from card in state.Readings.OfType<EntryReading>()
        where card.Entry is { Incoming.IsBridge: true, Channel.Group.IsRoutableGroup: true } && card.Entry.Channel.Family == family
        where given.AdmitsBridge(state.Settings, card.Entry.Incoming) && given.Admits("slot", (long)card.Slot)
        group card by (card.Entry.Incoming, card.Entry.Channel) into cards
        orderby cards.Key
        let ports = OutletRow.Merged(cards.SelectMany(card => card.Entry.Outgoing).Select(port => new OutletRow(port)))
        select new BridgeEntry(cards.Key.Incoming, cards.Key.Channel, ports) { Cards = [.. cards] };

    private static IEnumerable<BridgeEntry> OfGroup(InterfaceName bridge, Channel shared, BridgeFact[] facts, Arguments given)
    {
        var members = facts.OfType<SnoopedMemberFact>().ToLookup(fact => fact.IsStatic);
        var (learned, configured) = (new GroupInterest(members[false]), new GroupInterest(members[true]));
        var joins = facts.OfType<SnoopedJoinFact>().ToLookup(fact => fact.Channel.Source);
        return
            from source in facts.Select(fact => fact.Channel.Source).Append(shared.Source).Distinct().Order()
            let ports = Rows(learned.Wanting(source), Origins.Dynamic).Concat(Rows(configured.Wanting(source), Origins.Static))
                .Concat(Rows(BridgeRules.Joined(joins[shared.Source], joins[source]), Origins.Pim))
            select new BridgeEntry(bridge, shared with { Source = source }, OutletRow.Merged(ports));

        IEnumerable<OutletRow> Rows(IEnumerable<Attachment> places, Origins why) =>
            places.Where(at => !at.IsGateway && given.Admits(at)).Select(at => new OutletRow(at.Port, why));
    }
}
