using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>
/// The MSDP and BGP peers that one VPN instance has on its steward, with all that each one's actor restarts from.
/// A peer is here while any order for it stands. Each change to its facts goes into the outbox.
/// </summary>
internal sealed class CardSessions(Outbox outbox, Func<SessionProtocol, Address, IActorRef> start)
{
    private readonly SortedDictionary<(Protocol Protocol, Address Peer), Owned> peers = [];
    private bool isSteward;

    public IEnumerable<Reading> Readings => peers.Values.Select(peer => peer.Reading).OfType<Reading>();

    /// <summary>Returns the facts that this card owns. One that becomes the steward adopts those that the MPU has recalled.</summary>
    public IEnumerable<Fact> Reconcile(IEnumerable<Fact> recalled, bool isNowSteward)
    {
        foreach (var fact in isNowSteward && !isSteward ? recalled.Where(fact => fact is IPeerItem) : []) Open(KeyOf(fact)).Facts.Put(fact);
        foreach (var key in isNowSteward ? [] : peers.Keys.ToList()) Close(key);
        isSteward = isNowSteward;
        return peers.Values.SelectMany(peer => peer.Facts);
    }

    public void OnStarted(IActorRef actor)
    {
        if (peers.Values.FirstOrDefault(peer => peer.Actor.Equals(actor)) is not { } started) return;
        actor.Tell(new RestoreSession(started.Facts.ToArray(), [.. started.Orders.All]));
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
    }

    public void Offer(CarriedPacket packet)
    {
        foreach (var (_, peer) in peers.Where(each => each.Key.Protocol == packet.Protocol)) peer.Actor.Tell(packet);
    }

    public void Obey(IEnumerable<Change> changes)
    {
        foreach (var some in changes.Where(change => change.Item is IPeerItem).GroupBy(change => KeyOf(change.Item)))
        {
            if (!peers.ContainsKey(some.Key) && !some.Any(change => change is (Order, false))) continue;
            var peer = Open(some.Key);
            Tell(some.Key, peer.Orders.Obey(some), isOver: some.Any(change => change.Removed));
        }
    }

    public void MarkStale(bool isRelearning)
    {
        foreach (var peer in peers.Values) peer.Orders.MarkStale(isRelearning);
    }

    public void Sweep()
    {
        foreach (var (key, peer) in peers.ToList()) Tell(key, peer.Orders.Sweep(), isOver: true);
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

    private void Tell((Protocol, Address) key, List<Change> news, bool isOver)
    {
        foreach (var parcel in Parcel.Split(news)) peers[key].Actor.Tell(parcel);
        if (isOver && peers[key].Orders.IsEmpty) Close(key);
    }

    /// <summary>The actor first reads what it has been sent, so that it can take leave of its peer.</summary>
    private void Close((Protocol, Address) key)
    {
        foreach (var fact in peers[key].Facts) outbox.Add(new(fact, Removed: true));
        peers[key].Actor.Tell(PoisonPill.Instance);
        peers.Remove(key);
    }

    private sealed class Owned(IActorRef actor)
    {
        public IActorRef Actor => actor;

        public ItemTable<Fact> Facts { get; } = new();

        public StandingOrders Orders { get; set; } = new();

        public Reading? Reading { get; set; }
    }
}
