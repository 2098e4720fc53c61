using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Bfd;

/// <summary>
/// Single-hop BFD (RFC 5881) on one link, in either family: a session with each PIM neighbor, who is lost when it fails.
/// It runs wherever PIM does, so that sessions can wind down after BFD is turned off.
/// </summary>
internal sealed class BfdLink : ILinkMachine
{
    /// <summary>The default Hello holdtime (RFC 7761, 4.11).</summary>
    private static readonly TimeSpan NeighborPatience = TimeSpan.FromSeconds(105);

    private readonly LinkContext link;
    private readonly SortedDictionary<Address, BfdPeer> peers = [];
    private BfdTimers timers = new();
    private bool isEnabled;

    public BfdLink(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;
        foreach (var fact in earlier.OfType<BfdSessionFact>())
        {
            if (fact.Source == link.Address) peers[fact.Peer] = new(link, fact);
            else link.Withdraw(fact);
        }

        Reconfigure();
        AwaitNeighbors();
    }

    public Instant Deadline => peers.Count == 0 ? Instant.Never : peers.Values.Min(peer => peer.Deadline);

    public IEnumerable<Fact> Facts => peers.Values.Select(peer => peer.Fact);

    public void Reconfigure() => (isEnabled, timers) =
        (link.Settings.PimOn(link.Name, link.Family) is { UsesBfd: true }, link.Settings.BfdOn(link.Name, link.Family) ?? timers);

    public void OnRestartOf(ProtocolSet others)
    {
        if (others.Contains(link.Family.Pim)) AwaitNeighbors();
    }

    public void Receive(Datagram datagram)
    {
        var parsed = ControlPacket.Parse(datagram);
        if (datagram.Ttl != ControlPacket.HopLimit || !link.Link.Owns(datagram.Destination)) link.Count(Counter.BadSender);
        else link.Count(parsed.Value is { } packet ? Hand(packet, datagram.Source) : parsed.Counter);
    }

    public void Tick()
    {
        if (!isEnabled && peers.Count == 0) return;
        var neighbors = link.NeighborsOf(link.Family.Pim).ToDictionary(neighbor => neighbor.Address);
        foreach (var address in neighbors.Keys.Where(address => isEnabled && !peers.ContainsKey(address))) Begin(address);
        foreach (var (address, peer) in peers.ToArray())
        {
            if (peer.TakeFailure() && neighbors.Remove(address, out var lost)) link.Lose(lost);
            if (neighbors.ContainsKey(address) || peer.Session.State is not SessionState.Up) peer.KeptUntil = default;
            peer.Tick(isWanted: isEnabled && (neighbors.ContainsKey(address) || link.Now < peer.KeptUntil), timers);
            if (link.Now < peer.Ends) continue;
            peers.Remove(address);
            link.Withdraw(peer.Fact);
        }
    }

    public void SayGoodbye()
    {
        foreach (var peer in peers.Values) peer.SayGoodbye();
    }

    /// <summary>PIM without non-stop routing forgets its neighbors at a switchover, and that must not end their sessions.</summary>
    private void AwaitNeighbors()
    {
        foreach (var peer in peers.Values) peer.KeptUntil = link.Now + NeighborPatience;
    }

    /// <summary>A packet that names a discriminator goes by that alone, whatever its source (RFC 5881, 3 and 6).</summary>
    private Counter Hand(ControlPacket packet, Address sender)
    {
        var peer = peers.GetValueOrDefault(sender);
        if (packet.YourDiscriminator is not 0 and var named && peer?.Session.LocalDiscriminator != named) peer = Find(named);
        peer?.OnPacket(packet);
        return peer is not null ? Counter.BfdReceived : isEnabled ? Counter.NoSession : Counter.NotEnabled;
    }

    private BfdPeer? Find(uint discriminator) => peers.Values.FirstOrDefault(peer => peer.Session.LocalDiscriminator == discriminator);

    private void Begin(Address neighbor)
    {
        uint discriminator;
        do discriminator = (uint)link.Random.NextInt64(1, 1L << 32);
        while (Find(discriminator) is not null);

        var fact = new BfdSessionFact(link.Name, link.Address, neighbor, link.Now, BfdSession.Begin(discriminator, timers));
        peers[neighbor] = new(link, fact);
        link.Publish(fact);
    }
}
