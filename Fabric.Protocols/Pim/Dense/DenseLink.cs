using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>Reads dense mode's messages (RFC 3973) for the state machines of one link.</summary>
internal sealed class DenseLink
{
    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly AssertTable asserts;
    private readonly DownstreamPrunes downstream;
    private readonly DenseUpstream upstream;
    private readonly StateRefreshes refreshes;

    public DenseLink(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing, AssertTable asserts, IReadOnlyList<Fact> earlier)
    {
        (this.link, this.neighbors, this.asserts) = (link, neighbors, asserts);
        downstream = new(link, neighbors, outgoing, earlier.OfType<PruneFact>());
        upstream = new(link, neighbors, outgoing, earlier.OfType<UpstreamFact>());
        refreshes = new(link, neighbors, downstream, asserts, earlier.OfType<RefreshFact>());
    }

    public IPimPart[] Parts => [downstream, upstream, refreshes];

    public void OnJoinPrune(GroupSet set, Overheard message, bool isForThisRouter)
    {
        foreach (var channel in ChannelsOf(set.Group, set.Prunes))
        {
            if (isForThisRouter) OnPrune(channel, message.Holdtime);
            else upstream.OnSeePrune(channel, message);
        }

        foreach (var channel in ChannelsOf(set.Group, set.Joins))
        {
            if (isForThisRouter) OnJoin(channel);
            else upstream.OnSeeJoin(channel, message);
        }
    }

    public void OnGraft(Address sender, Graft graft)
    {
        var channels = graft.Groups.SelectMany(set => ChannelsOf(set.Group, set.Joins)).ToList();
        if (channels.Count == 0 || !link.Link.Owns(graft.Upstream)) return;
        channels.ForEach(OnJoin);
        neighbors.SendOwedHello();
        link.Send(new GraftAck(sender, graft.Groups).From(link.Address, sender), Counter.GraftAckSent);
    }

    public void OnGraftAck(Address sender, GraftAck ack)
    {
        foreach (var channel in ack.Groups.SelectMany(set => ChannelsOf(set.Group, set.Joins))) upstream.OnGraftAck(channel, sender);
    }

    /// <summary>A State Refresh is an Assert too (4.6.4).</summary>
    public void OnStateRefresh(Address sender, StateRefresh message)
    {
        if (!message.Channel.Source.IsUnicast || !message.Channel.Group.IsRoutableGroup) return;
        asserts.Hear(message.Channel, new(IsRpTree: false, message.Preference, message.Metric, sender), message.Interval * 3);
        upstream.OnStateRefresh(message.Channel, sender, message.IsPruned);
        if (upstream.NeighborFor(message.Channel) is not { } expected || expected == sender) refreshes.OnStateRefresh(sender, message);
    }

    private void OnJoin(Channel channel)
    {
        downstream.OnJoin(channel);
        asserts.OnDenseRequest(channel);
    }

    private void OnPrune(Channel channel, TimeSpan holdtime)
    {
        downstream.OnPrune(channel, holdtime);
        asserts.OnDenseRequest(channel);
    }

    /// <summary>A source's flags are ignored (4.7.4).</summary>
    private IEnumerable<Channel> ChannelsOf(Prefix group, ValueList<TreeSource> sources)
    {
        var isDense = group == Prefix.Host(group.Address) && group.Address.IsRoutableGroup && link.Settings.IsDense(group.Address);
        foreach (var source in sources.AsEnumerable())
        {
            if (isDense && source.Address.IsUnicast) yield return new(source.Address, group.Address);
            else link.Count(Counter.Unsupported);
        }
    }
}
