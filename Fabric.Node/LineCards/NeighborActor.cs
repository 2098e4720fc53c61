using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Protocols.Pim;

namespace Fabric.Node.LineCards;

/// <summary>The neighbor was silent for as long as this fact allowed.</summary>
internal sealed record NeighborLost(NeighborFact Neighbor);

/// <summary>One PIM neighbor's liveness (RFC 7761, 4.3.2). It is sent the neighbor's fact after every Hello.</summary>
internal sealed class NeighborActor(CardContext card) : CardActor(card)
{
    private NeighborFact? neighbor;

    protected override void PostRestart(Exception reason) => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        if (message is NeighborFact heard) WakeBy((neighbor = heard).Expires);
    }

    protected override void OnAlarm()
    {
        if (neighbor is null) return;
        if (Card.Now < neighbor.Expires) WakeBy(neighbor.Expires);
        else Context.Parent.Tell(new NeighborLost(neighbor));
    }
}
