using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>Gathers the Joins and Prunes of one link, and sends them in as few messages as its MTU and the settings allow.</summary>
internal sealed class JoinPrunePacker(LinkContext link, Neighborhood neighbors, Func<PimOptions, TimeSpan>? holdtimeOf = null)
{
    public const SourceBits SharedTree = SourceBits.Sparse | SourceBits.Wildcard | SourceBits.RpTree;
    public const SourceBits SourceOnSharedTree = SourceBits.Sparse | SourceBits.RpTree;

    private readonly List<GroupSet> groups = [];
    private readonly List<TreeSource> joins = [];
    private readonly List<TreeSource> prunes = [];
    private List<Request> requests = [];
    private int length;
    private int entries;

    /// <summary>For a (*,G), the channel's source is the RP.</summary>
    public void Join(Address upstream, Channel channel, SourceBits flags = SourceBits.Sparse) =>
        requests.Add(new(upstream, channel, flags, requests.Count, IsJoin: true));

    public void Join(Address upstream, Channel channel, Address? vector) =>
        requests.Add(new(upstream, channel, SourceBits.Sparse, requests.Count, IsJoin: true)
        {
            Vector = vector is not null && (link.Settings.SendsBareVectors || neighbors.AllReadAttributes) ? vector : null,
        });

    public void Prune(Address upstream, Channel channel, SourceBits flags = SourceBits.Sparse) =>
        requests.Add(new(upstream, channel, flags, requests.Count, IsJoin: false));

    public void Flush()
    {
        if (requests.Count == 0) return;
        neighbors.SendOwedHello();
        var sorted = TakeSorted();
        var (groupLength, sourceLength) = (JoinPrune.GroupLength(link.Family), JoinPrune.SourceLength(link.Family));
        var room = Math.Min(neighbors.Options.JoinPruneSize, link.Link.Mtu - Datagram.HeaderLength(link.Family, routerAlert: false))
            - JoinPrune.HeaderLength(link.Family);
        for (int start = 0, end; start < sorted.Count; start = end)
        {
            // A Join(*,G) undoes every Prune(S,G,rpt) that its message lacks. Of too many, the lowest are sent (RFC 7761, 4.9.5.2).
            var first = sorted[start];
            for (end = start + 1; first.Flags is SharedTree && end < sorted.Count && sorted[end].IsOnSharedTreeOf(first);) end++;
            var count = Math.Min(end - start, (room - groupLength) / sourceLength);

            var last = start > 0 ? sorted[start - 1] : first;
            if (last.Upstream != first.Upstream || last.Channel.Group != first.Channel.Group) EndGroup(last);
            var sources = count * sourceLength + (first.Vector is null ? 0 : JoinPrune.VectorLength(link.Family));
            var needed = sources + (joins.Count + prunes.Count == 0 ? groupLength : 0);
            if (last.Upstream != first.Upstream || length + needed > room || groups.Count == JoinPrune.MaxGroups) Send(last);
            else if (entries > 0 && entries + count > link.Settings.Pim[link.Family].JoinPruneEntries) Send(last);

            entries += count;
            length += sources + (joins.Count + prunes.Count == 0 ? groupLength : 0);
            for (var i = start; i < start + count; i++)
            {
                (sorted[i].IsJoin ? joins : prunes).Add(new(sorted[i].Channel.Source, sorted[i].Flags)
                {
                    Vector = sorted[i].Vector,
                    IsVectorBare = link.Settings.SendsBareVectors,
                });
            }
        }

        Send(sorted[^1]);
    }

    /// <summary>Of several requests for one tree, the last stands.</summary>
    private List<Request> TakeSorted()
    {
        var (sorted, kept) = (requests, 0);
        requests = [];
        sorted.Sort();
        for (var i = 0; i < sorted.Count; i++)
        {
            if (i + 1 == sorted.Count || sorted[i].CompareTree(sorted[i + 1]) != 0) sorted[kept++] = sorted[i];
        }

        sorted.RemoveRange(kept, sorted.Count - kept);
        return sorted;
    }

    private void EndGroup(Request last)
    {
        if (joins.Count + prunes.Count > 0) groups.Add(new(Prefix.Host(last.Channel.Group), [.. joins], [.. prunes]));
        joins.Clear();
        prunes.Clear();
    }

    private void Send(Request last)
    {
        EndGroup(last);
        var holdtime = holdtimeOf?.Invoke(neighbors.Options) ?? neighbors.Options.JoinPruneHoldtime;
        link.Send(new JoinPrune(last.Upstream, holdtime, [.. groups]).From(link.Address), Counter.JoinPruneSent);
        groups.Clear();
        (length, entries) = (0, 0);
    }

    private readonly record struct Request(Address Upstream, Channel Channel, SourceBits Flags, int Order, bool IsJoin)
        : IComparable<Request>
    {
        public Address? Vector { get; init; }

        public bool IsOnSharedTreeOf(Request other) =>
            Flags is SourceOnSharedTree && Upstream == other.Upstream && Channel.Group == other.Channel.Group;

        /// <summary>In a group the (*,G) comes first, whatever RP it names, and then each (S,G,rpt).</summary>
        public int CompareTree(Request other) =>
            Upstream != other.Upstream ? Upstream.CompareTo(other.Upstream)
            : Channel.Group != other.Channel.Group ? Channel.Group.CompareTo(other.Channel.Group)
            : Flags != other.Flags ? (int)other.Flags - (int)Flags
            : Flags is SharedTree ? 0
            : Channel.Source.CompareTo(other.Channel.Source);

        public int CompareTo(Request other) => CompareTree(other) is not 0 and var order ? order : Order - other.Order;
    }
}
