using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Explaining;

/// <summary>What <c>explain</c> needs: a group's entries in the routing table and in some bridges, and their counters.</summary>
internal sealed record GroupSurvey(Channel Channel) : Survey(Channel.Family)
{
    /// <summary>How many of a group's sources are explained, unless one is named.</summary>
    public const int MaxSources = 4;

    public override Address? Group => Channel.Group;

    /// <summary>The (*,G) sorts first, and one source more than is explained shows that there are others.</summary>
    public override Found Pick<TSlot>(IEntryIndex<TSlot> index, EntryHistory history)
    {
        var slots = index.Of(Channel.Group, Bridges).Take(Bridges.Count * 2 + MaxSources + 2).Append(index.Find(Channel))
            .OfType<EntrySlot>().Distinct();

        // A bridge's slot is known by its entry, which a new one does not have yet.
        return new([.. slots.Where(slot => slot.Entry is not null || slot.Facts is not [BridgeFact, ..]).Select(SlotCopy.Of)])
        {
            History = [.. history.Of(Channel.Group)],
        };
    }

    /// <summary>An entry that no order stands for any more may still forward, so the reverse paths are looked at as well.</summary>
    public override IEnumerable<(InterfaceName Incoming, Channel Channel)> ToCount(Found found, Topology topology)
    {
        var rp = topology.Rps[Family].Find(Channel.Group).Rp;
        var routed = found.Slots.SelectMany(slot => slot.Giving<ForwardingOrder>()).Select(order => (order.Incoming, order.Channel));
        var bridged = from order in found.Slots.SelectMany(slot => slot.Giving<BridgeOrder>())
                      where order.List is BridgeList.Group
                      where Channel.Source.IsAny || order.Channel.Source.IsAny || order.Channel == Channel
                      select (order.Bridge, order.Channel);
        var expected = from root in new[] { Channel.Source, rp ?? Channel.Source }
                       let path = root.IsAny ? null : topology.ReversePathTo(root, Channel.Group)
                       where path is not null
                       select (path.Interface, Channel);
        return routed.Concat(bridged).Concat(expected).Distinct();
    }
}
