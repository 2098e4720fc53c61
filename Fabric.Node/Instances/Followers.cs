using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;

namespace Fabric.Node.Instances;

/// <summary>The line cards that have a session with one instance, and which of them each order is for.</summary>
internal sealed class Followers(InstanceFacts facts)
{
    private readonly List<CardSession> cards = [];

    /// <summary>In the order of their slots.</summary>
    public IReadOnlyCollection<CardSession> All => cards;

    public List<IActorRef> Actors => [.. All.Select(card => card.Session.Peer).OfType<IActorRef>()];

    public CardSession? Steward => facts.Steward is { } slot ? In(slot) : null;

    public bool IsEveryCardHere => facts.Slots.All(slot => In(slot) is not null);

    public bool IsEveryCardCaughtUp => facts.Slots.All(slot => In(slot) is { IsCaughtUp: true });

    public CardSession? In(int slot) => cards.Find(card => card.Slot == slot);

    public CardSession? Find(long session) => cards.Find(card => card.Session.Id == session);

    public void Add(CardSession card) => cards.Insert(cards.Count(other => other.Slot < card.Slot), card);

    public void Close(CardSession? card)
    {
        if (card is null) return;
        card.Session.Close();
        cards.Remove(card);
    }

    public void CloseEach(Predicate<CardSession> isOver) => cards.FindAll(isOver).ForEach(Close);

    /// <summary>Has the steward take its devices back from a card that may have acted in its place.</summary>
    public bool TryReclaim()
    {
        Steward?.Session.Send(new Reclaim());
        return Steward is not null;
    }

    /// <summary>A port is made known to every card but its own. Any other order goes to the card of its interface.</summary>
    public void Order(Change order, Cause why, CardSession? only)
    {
        var slot = facts.SlotOf(order.Item);
        foreach (var card in cards)
        {
            var isFor = order.Item.IsForEveryCard || (order.Item is PortOrder ? card.Slot != slot : card.Slot == slot);
            if (isFor && (only ?? card) == card) card.Order(order, why);
        }
    }
}
