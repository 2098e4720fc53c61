using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Actors;

/// <summary>
/// The root of one process: it starts the cards that the process holds and introduces them to each other.
/// A failure that reaches it ends the process, which is then started again like any that died.
/// </summary>
internal sealed class NodeActor(
    IReadOnlyList<(CardId Id, Props Props)> cards, Action<CardId, IActorRef> onStarted, Action<Exception> onFailure)
    : UntypedActor
{
    protected override void PreStart()
    {
        var started = cards.Select(card => new CardSeen(card.Id, Context.ActorOf(card.Props, card.Id.ToString()))).ToList();
        foreach (var card in started)
        {
            foreach (var other in started.Where(other => other != card)) card.Actor.Tell(other);
            onStarted(card.Card, card.Actor);
        }
    }

    protected override void OnReceive(object message) => Unhandled(message);

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(-1, -1, Decider.From(error =>
    {
        onFailure(error);
        return Directive.Stop;
    }), loggingEnabled: false);
}
