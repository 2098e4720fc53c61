using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>Gathers the Joins and Prunes of one link, and sends them in as few messages as its MTU allows.</summary>
internal sealed class JoinPrunePacker(LinkContext link, Neighborhood neighbors)
{
    private List<Request> requests = [];

    public void Join(Address upstream, Channel channel) => requests.Add(new(upstream, channel, requests.Count, IsJoin: true));

    public void Prune(Address upstream, Channel channel) => requests.Add(new(upstream, channel, requests.Count, IsJoin: false));

    public void Flush()
    {
        if (requests.Count == 0) return;
        neighbors.SendOwedHello();
        requests.Sort();

        var family = link.Family;
        var limit = Math.Min(neighbors.Options.JoinPruneSize, link.Link.Mtu - Datagram.HeaderLength(family, routerAlert: false));
        var (groups, joins, prunes) = (new List<GroupSet>(), new List<TreeSource>(), new List<TreeSource>());
        var length = JoinPrune.HeaderLength(family);
        for (var i = 0; i < requests.Count; i++)
        {
            // Of several requests for one channel, the last stands.
            var (upstream, channel, _, isJoin) = requests[i];
            Request? next = i + 1 < requests.Count && requests[i + 1].Upstream == upstream ? requests[i + 1] : null;
            if (next?.Channel == channel) continue;

            length += JoinPrune.SourceLength(family) + (joins.Count + prunes.Count == 0 ? JoinPrune.GroupLength(family) : 0);
            (isJoin ? joins : prunes).Add(new(channel.Source));

            var groupGoesOn = next?.Channel.Group == channel.Group;
            var isFull = length + JoinPrune.SourceLength(family) + (groupGoesOn ? 0 : JoinPrune.GroupLength(family)) > limit;
            if (groupGoesOn && !isFull) continue;
            groups.Add(new(Prefix.Host(channel.Group), [.. joins], [.. prunes]));
            joins.Clear();
            prunes.Clear();

            if (next is not null && !isFull && groups.Count < JoinPrune.MaxGroups) continue;
            link.Send(new JoinPrune(upstream, neighbors.Options.JoinPruneHoldtime, [.. groups]).From(link.Address), Counter.JoinPruneSent);
            groups.Clear();
            length = JoinPrune.HeaderLength(family);
        }

        requests = [];
    }

    private readonly record struct Request(Address Upstream, Channel Channel, int Order, bool IsJoin) : IComparable<Request>
    {
        public int CompareTo(Request other) =>
            Upstream != other.Upstream ? Upstream.CompareTo(other.Upstream)
            : Channel != other.Channel ? Channel.CompareTo(other.Channel)
            : Order - other.Order;
    }
}
