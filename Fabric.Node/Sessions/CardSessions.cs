using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>
/// The MSDP and BGP peers that one VPN instance has on its steward, with all that each one's actor restarts from.
/// A peer is here while any order for it stands, or while it is dynamic and connected. Each change to its facts goes into the outbox.
/// </summary>
internal sealed class CardSessions(Outbox outbox, CardRanges ranges, Func<SessionProtocol, Address, IActorRef> start)
{
    private readonly SortedDictionary<(Protocol Protocol, Address Peer), Owned> peers = [];
    private bool isSteward;

    public IEnumerable<Reading> Readings => peers.Values.Select(peer => peer.Reading).OfType<Reading>();

    /// <summary>Returns the facts that this card owns. One that becomes the steward adopts those that the MPU has recalled.</summary>
    public IEnumerable<Fact> Reconcile(IEnumerable<Fact> recalled, bool isNowSteward)
    {
        foreach (var fact in isNowSteward && !isSteward ? recalled.Where(fact => fact is IPeerItem) : []) Open(KeyOf(fact)).Facts.Put(fact);
        foreach (var key in isNowSteward ? [] : peers.Keys.ToList()) Close(key);
        if (!isNowSteward) ranges.Clear();
        isSteward = isNowSteward;
        return peers.Values.SelectMany(peer => peer.Facts);
    }

    public void OnStarted(IActorRef actor)
    {
        if (peers.Values.FirstOrDefault(peer => peer.Actor.Equals(actor)) is not { } started) return;
        actor.Tell(new RestoreSession(started.Facts.ToArray(), [.. started.Orders.All.Append(started.Dynamic).OfType<Order>()])
        {
            Calls = started.Calls,
        });
    }

    public void OnTurn(SessionTurn turn, IActorRef actor)
    {
        if (peers.GetValueOrDefault((turn.Protocol, turn.Peer)) is not { } peer || !peer.Actor.Equals(actor)) return;
        peer.Reading = turn.Reading;
        foreach (var change in turn.Changes)
        {
            if (change.Item is Fact) peer.Facts.Apply(change);
            outbox.Add(change);
        }

        outbox.Explain(turn.Cause);
        if (peer.Dynamic is not null && turn.VacantAfter == peer.Calls.Count) Forget((turn.Protocol, turn.Peer));
    }

    /// <summary>A configured peer is never a dynamic one, not even while it is shut down and so has no listener of its own.</summary>
    public void OnCalled()
    {
        foreach (var (range, socket) in ranges.Accept())
        {
            var key = (range.Protocol, socket.Remote);
            if (ranges.Of(key) != range || peers.GetValueOrDefault(key) is { IsConfigured: true } || !Admit(key, range))
            {
                socket.Dispose();
                continue;
            }

            peers[key].Calls.Add(range.Listening()! with { Remote = socket.Remote }, socket);
            peers[key].Actor.Tell(new Called());
        }
    }

    public void Offer(CarriedPacket packet)
    {
        foreach (var (_, peer) in peers.Where(each => each.Key.Protocol == packet.Protocol)) peer.Actor.Tell(packet);
    }

    public void Obey(IReadOnlyList<Change> changes)
    {
        foreach (var some in changes.Where(change => change.Item is IPeerItem).GroupBy(change => KeyOf(change.Item)))
        {
            if (!peers.ContainsKey(some.Key) && !some.Any(change => change is (Order, false))) continue;
            if (Open(some.Key).Dynamic is not null && some.Any(change => change is (PeerOrder, false))) Forget(some.Key);
            Tell(some.Key, Open(some.Key).Orders.Obey(some), isOver: some.Any(change => change.Removed));
        }

        FollowRanges(ranges.Orders.Obey(changes.Where(change => change.Item is RangeOrder)));
        foreach (var item in changes.Select(change => change.Item).Where(item => item is IRangeEvent))
        {
            var meant = (IRangeEvent)item;
            foreach (var (key, _) in peers.Where(each => each.Value.Dynamic?.Protocol == item.Protocol))
            {
                if (ranges.Of(key)?.Subnet == meant.Subnet && meant.For(key.Peer) is { } own) Tell(key, [new(own)], isOver: false);
            }
        }
    }

    public void MarkStale(bool isRelearning)
    {
        foreach (var peer in peers.Values) peer.Orders.MarkStale(isRelearning);
        ranges.Orders.MarkStale(isRelearning);
    }

    public void Sweep()
    {
        foreach (var (key, peer) in peers.ToList()) Tell(key, peer.Orders.Sweep(), isOver: true);
        FollowRanges(ranges.Orders.Sweep());
    }

    /// <summary>Closes the sockets that no peer's actor has.</summary>
    public void HangUp()
    {
        ranges.Clear();
        foreach (var peer in peers.Values) peer.Calls.HangUp();
    }

    /// <summary>Resets the sessions of protocols that have no NSR. Their facts vanish without a word, as an interface's do.</summary>
    public void Restart(ProtocolSet protocols)
    {
        foreach (var (key, peer) in peers.Where(each => protocols.Contains(each.Key.Protocol)).ToList())
        {
            peer.Actor.Tell(PoisonPill.Instance);
            peers.Remove(key);
            Open(key).Orders = peer.Orders;
        }
    }

    private static (Protocol, Address) KeyOf(Item item) => (item.Protocol, ((IPeerItem)item).Peer);

    private Owned Open((Protocol Protocol, Address Peer) key) => peers.GetValueOrDefault(key)
        ?? (peers[key] = new(start(SessionProtocol.All.First(each => each.Protocol == key.Protocol), key.Peer)));

    private bool Admit((Protocol, Address Peer) key, RangeOrder range)
    {
        if (peers.GetValueOrDefault(key)?.Dynamic is not null) return true;
        var hasRoom = peers.Values.Count(peer => peer.Dynamic is not null) < RangeOrder.MaxPeers;
        if (hasRoom) Tell(key, [new(Open(key).Dynamic = range.For(key.Peer))], isOver: false);
        else ranges.NoteFull(key);
        return hasRoom;
    }

    /// <summary>Facts that were adopted for a dynamic peer go too, as its connection was the last steward's.</summary>
    private void FollowRanges(List<Change> news)
    {
        if (!ranges.Follow(news)) return;
        foreach (var (key, peer) in peers.Where(each => !each.Value.IsConfigured).ToList())
        {
            var next = ranges.Of(key)?.For(key.Peer);
            if (next == peer.Dynamic) continue;
            peer.Calls.HangUp();
            if (next is null || peer.Dynamic is null) Forget(key);
            else Tell(key, [new(peer.Dynamic = next)], isOver: false);
        }
    }

    /// <summary>The MPU's orders for it stand until the MPU has heard of this.</summary>
    private void Forget((Protocol, Address) key)
    {
        var peer = peers[key];
        if (peer.Dynamic is { } order) Tell(key, [new(order, Removed: true)], isOver: false);
        Close(key);
        if (!peer.Orders.IsEmpty) Open(key).Orders = peer.Orders;
    }

    private void Tell((Protocol, Address) key, List<Change> news, bool isOver)
    {
        foreach (var parcel in Parcel.Split(news)) peers[key].Actor.Tell(parcel);
        if (isOver && peers[key] is { Orders.IsEmpty: true, Dynamic: null }) Close(key);
    }

    /// <summary>The actor first reads what it has been sent, so that it can take leave of its peer.</summary>
    private void Close((Protocol, Address) key)
    {
        foreach (var fact in peers[key].Facts) outbox.Add(new(fact, Removed: true));
        peers[key].Calls.HangUp();
        peers[key].Actor.Tell(PoisonPill.Instance);
        peers.Remove(key);
    }

    private sealed class Owned(IActorRef actor)
    {
        public IActorRef Actor => actor;

        public ItemTable<Fact> Facts { get; } = new();

        public StandingOrders Orders { get; set; } = new();

        public Reading? Reading { get; set; }

        /// <summary>The order that it has from its subnet, if it is a dynamic peer.</summary>
        public PeerOrder? Dynamic { get; set; }

        public Calls Calls { get; } = new();

        public bool IsConfigured => Dynamic is null && Orders.All.Any(order => order is PeerOrder);
    }
}
