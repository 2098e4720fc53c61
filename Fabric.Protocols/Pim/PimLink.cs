using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>
/// PIM (RFC 7761) on one link, in either family. It hands each message to the state machine that it is for:
/// <see cref="Neighborhood"/> for Hellos, <see cref="DownstreamJoins"/> for Joins to this router, and <see cref="UpstreamJoins"/> for
/// those that it overhears. What to join is decided on the MPU, by <see cref="Forwarding.EntryRules"/>.
/// </summary>
internal sealed class PimLink : ILinkMachine
{
    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly JoinPrunePacker outgoing;
    private readonly DownstreamJoins downstream;
    private readonly UpstreamJoins upstream;

    public PimLink(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;
        neighbors = new(link, earlier);
        outgoing = new(link, neighbors);
        downstream = new(link, neighbors, outgoing, earlier.OfType<JoinFact>());
        upstream = new(link, neighbors, outgoing);
    }

    public Instant Deadline => Instant.Min(neighbors.Deadline, Instant.Min(downstream.Deadline, upstream.Deadline));

    public IEnumerable<Fact> Facts => downstream.Facts.Concat(neighbors.Facts);

    public IEnumerable<NeighborFact> Neighbors => neighbors.Facts.OfType<NeighborFact>();

    public void Reconfigure()
    {
        var interval = neighbors.Options.JoinPruneInterval;
        neighbors.Reconfigure();
        if (neighbors.Options.JoinPruneInterval != interval) upstream.OnNewInterval();
    }

    public void Receive(Datagram datagram)
    {
        var sender = datagram.Source;
        switch (PimMessage.Parse(datagram).Value)
        {
            case null:
                link.Count(Counter.Malformed);
                break;
            case Hello or JoinPrune when !IsFromLink(datagram):
                link.Count(Counter.BadSender);
                break;
            case Hello hello:
                link.Count(Counter.HelloReceived);
                if (neighbors.OnHello(sender, hello)) upstream.OnNeighborRestart(sender);
                break;
            case JoinPrune when !neighbors.Contains(sender):
                link.Count(Counter.NotFromNeighbor);
                break;
            case JoinPrune message:
                link.Count(Counter.JoinPruneReceived);
                OnJoinPrune(message);
                break;
            default:
                link.Count(Counter.Unsupported);
                break;
        }
    }

    public void Obey(Change order) => upstream.Obey((UpstreamJoinOrder)order.Item, order.Removed);

    public void Lose(Fact neighbor) => neighbors.OnExpiry((NeighborFact)neighbor);

    public void Tick()
    {
        neighbors.Tick();
        downstream.Tick();
        upstream.Tick();
        outgoing.Flush();
    }

    public void SayGoodbye()
    {
        upstream.PruneAll();
        outgoing.Flush();
        neighbors.SayGoodbye();
    }

    private bool IsFromLink(Datagram datagram) => datagram.Destination == WellKnown.AllPimRouters[link.Family]
        && (link.Family is Family.IPv6 ? datagram.Source.IsLinkLocal : link.Link.IsOnLink(datagram.Source));

    private void OnJoinPrune(JoinPrune message)
    {
        var isForThisRouter = link.Link.Owns(message.Upstream);
        var overheard = new Overheard(neighbors.PrimaryAddressOf(message.Upstream), message.Holdtime, link.Random.NextDouble());
        foreach (var (group, joins, prunes) in message.Groups)
        {
            if (group != Prefix.Host(group.Address) || !group.Address.IsRoutableGroup)
            {
                link.Count(Counter.Unsupported);
                continue;
            }

            foreach (var source in prunes)
            {
                if (!isForThisRouter) upstream.OnSeePrune(new(source.Address, group.Address), overheard);
                else if (IsServed(source)) downstream.OnPrune(new(source.Address, group.Address));
            }

            foreach (var source in joins)
            {
                if (!isForThisRouter && source.IsSourceTree) upstream.OnSeeJoin(new(source.Address, group.Address), overheard);
                else if (isForThisRouter && IsServed(source)) downstream.OnJoin(new(source.Address, group.Address), message.Holdtime);
            }
        }
    }

    private bool IsServed(TreeSource source)
    {
        if (source is { IsSourceTree: true, Address.IsUnicast: true }) return true;
        link.Count(Counter.Unsupported);
        return false;
    }
}
