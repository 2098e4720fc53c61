using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>
/// PIM on one link, in either family and every mode (RFC 7761, 3973 and 5015). It checks who sent each message, and hands it to the
/// state machine that it is for. Those keep the link's timers and publish what they have heard. What to join, prune, assert
/// and forward is decided on the MPU, by <see cref="Forwarding.EntryRules"/>, and comes back as orders.
/// </summary>
internal sealed class PimLink : ILinkMachine
{
    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly JoinPrunePacker outgoing;
    private readonly AssertTable asserts;
    private readonly SparseLink sparse;
    private readonly DenseLink dense;
    private readonly DfElections elections;
    private readonly IPimPart[] parts;

    public PimLink(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;
        neighbors = new(link, earlier);
        outgoing = new(link, neighbors);
        asserts = new(link, neighbors, earlier);
        elections = new(link, neighbors, earlier.OfType<DfFact>());
        sparse = new(link, neighbors, outgoing, asserts, elections, earlier);
        dense = new(link, neighbors, outgoing, asserts, earlier);
        parts = [elections, asserts, .. sparse.Parts, .. dense.Parts];
    }

    public Instant Deadline => parts.Aggregate(neighbors.Deadline, (soonest, part) => Instant.Min(soonest, part.Deadline));

    public IEnumerable<Fact> Facts => parts.SelectMany(part => part.Facts).Concat(neighbors.Facts);

    public IEnumerable<NeighborFact> Neighbors => neighbors.Facts.OfType<NeighborFact>();

    public static bool Carries(Datagram datagram) => datagram.Protocol is IpProtocol.Pim
        || (datagram.Protocol is IpProtocol.Udp && WellKnown.IsAutoRp(datagram.Destination));

    public void Reconfigure()
    {
        var (interval, before) = (neighbors.Options.JoinPruneInterval, Neighbors.ToList());
        neighbors.Reconfigure();
        foreach (var denied in before.Where(each => !neighbors.Contains(each.Address))) OnNeighborLost(denied.Address);
        if (neighbors.Options.JoinPruneInterval != interval) sparse.Upstream.OnNewInterval();
    }

    public void Receive(Datagram datagram)
    {
        // On a multicast tunnel every PE gets what is for one of them.
        if (link.Name.IsMTunnel && !datagram.Destination.IsMulticast && !link.Link.Owns(datagram.Destination)) return;
        if (datagram.Protocol is IpProtocol.Udp) OnUdp(datagram);
        else if (neighbors.Options.IsPassive) link.Refuse(datagram, Counter.Filtered);
        else if (PimMessage.Parse(datagram) is var parsed && parsed.Value is not { } message) link.Refuse(datagram, parsed.Counter);
        else if (!IsFromLink(datagram, message)) link.Refuse(datagram, Counter.BadSender);
        else if (message is Hello hello) OnHello(datagram, hello);
        else if (!neighbors.Contains(datagram.Source)) link.Refuse(datagram, Counter.NotFromNeighbor);
        else if (OnMessage(datagram, message)) link.Count(PimCounters.Of(datagram));
        else link.Refuse(datagram, Counter.Unsupported);
    }

    public void Obey(Change order)
    {
        if (order.Item is Packet packet && !neighbors.Options.IsPassive)
        {
            neighbors.SendOwedHello();
            link.Send(packet.Datagram, packet.Counter);
        }

        foreach (var part in parts) part.Obey(order);
    }

    public void Lose(Fact neighbor)
    {
        var lost = (NeighborFact)neighbor;
        neighbors.OnExpiry(lost);
        if (!neighbors.Contains(lost.Address)) OnNeighborLost(lost.Address);
    }

    public void Tick()
    {
        neighbors.Tick();
        foreach (var part in parts) part.Tick();
        outgoing.Flush();
    }

    public void SayGoodbye()
    {
        sparse.Upstream.PruneAll();
        outgoing.Flush();
        neighbors.SayGoodbye();
    }

    public void OnLinkDown() => neighbors.OnLinkDown();

    private bool IsFromLink(Datagram datagram, PimMessage message) =>
        (datagram.Destination == WellKnown.AllPimRouters[link.Family]
            || (message.Type is PimType.Graft or PimType.GraftAck or PimType.Bootstrap && link.Link.Owns(datagram.Destination)))
        && (link.Name.IsMTunnel ? datagram.Source.InIPv4 is { Family: Family.IPv4, IsUnicast: true }
            : link.Family is Family.IPv6 ? datagram.Source.IsLinkLocal
            : link.Link.IsOnLink(datagram.Source));

    private void OnUdp(Datagram datagram)
    {
        if (!link.Settings.Pim[link.Family].ListensTo(datagram.Destination)) link.Refuse(datagram, Counter.NotEnabled);
        else if (!AutoRpMessage.IsIn(datagram)) link.Count(Counter.Unsupported);
        else link.PassOn(datagram);
    }

    private void OnHello(Datagram datagram, Hello hello)
    {
        link.Count(Counter.HelloReceived);
        var (sender, wasKnown) = (datagram.Source, neighbors.Contains(datagram.Source));
        if (neighbors.OnHello(sender, hello))
        {
            foreach (var part in parts) part.OnNewNeighbor(sender);

            // One router of the link gives the newcomer the RP set (RFC 5059, 3.5).
            if (neighbors.IsDrWithout(sender)) link.PassOn(datagram);
        }
        else if (wasKnown && !neighbors.Contains(sender))
        {
            OnNeighborLost(sender);
        }
    }

    private void OnNeighborLost(Address neighbor)
    {
        foreach (var part in parts) part.OnNeighborLost(neighbor);
    }

    /// <summary>False for a message that this link does not take.</summary>
    private bool OnMessage(Datagram datagram, PimMessage message)
    {
        switch (message)
        {
            case JoinPrune joinPrune:
                OnJoinPrune(datagram.Source, joinPrune);
                return true;
            case AssertMessage assert when assert.Channel.Group.IsRoutableGroup:
                asserts.OnAssert(datagram.Source, assert);
                return true;
            case Graft graft:
                dense.OnGraft(datagram.Source, graft);
                return true;
            case GraftAck ack when !datagram.Destination.IsMulticast:
                dense.OnGraftAck(datagram.Source, ack);
                return true;
            case StateRefresh refresh when link.Settings.IsDense(refresh.Channel.Group) && neighbors.Options.IsStateRefreshCapable:
                dense.OnStateRefresh(datagram.Source, refresh);
                return true;
            case DfMessage election:
                elections.Receive(datagram.Source, election);
                return true;
            case { Type: PimType.Bootstrap }:
                link.PassOn(datagram);
                return true;
            default:
                return false;
        }
    }

    private void OnJoinPrune(Address sender, JoinPrune message)
    {
        var heard = new Overheard(neighbors.PrimaryAddressOf(message.Upstream), message.Holdtime, link.Random.NextDouble());
        var isForThisRouter = link.Link.Owns(message.Upstream);
        foreach (var set in message.Groups)
        {
            var group = set.Group.Address;
            if (set.Group != Prefix.Host(group) || !group.IsRoutableGroup) link.Count(Counter.Unsupported);
            else if (link.Settings.IsDense(group)) dense.OnJoinPrune(set, heard, isForThisRouter);
            else if (isForThisRouter) sparse.OnJoinPrune(set, message.Holdtime, sender);
            else sparse.OnOverheard(set, heard);
        }

        sparse.OnEndOfMessage();
    }
}

/// <summary>A Join/Prune, and whom it is for. One chance, from 0 to 1, serves all its channels, so their answers share packets.</summary>
internal readonly record struct Overheard(Address Upstream, TimeSpan Holdtime, double Chance);
