using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Mtrace;

/// <summary>An instance answers it with a <see cref="Vantage"/>, and a shard with a <see cref="TracedState"/>.</summary>
internal sealed record Inspect(Channel Channel);

/// <summary>An instance's topology, and whom to ask about one channel. A group that has never had state has no shard.</summary>
internal sealed record Vantage(Topology Topology, IActorRef? Shard, IReadOnlyList<IActorRef> Cards, bool HasEveryCard);

/// <summary>Answers one Query or Request. It asks for just that channel's entries and counts, whatever the size of the table.</summary>
internal sealed class HopActor(CardContext card, Arrival arrival, IActorRef instance) : CardActor(card)
{
    /// <summary>After this the counts are left out, since a sum that lacks a line card's would be wrong.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly List<TrafficReading> counts = [];
    private Vantage? vantage;
    private TraceHop? hop;

    protected override void PreStart()
    {
        instance.Tell(new Inspect(arrival.Message.Channel));
        WakeBy(Card.Now + Patience);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Vantage seen:
                vantage = seen;
                if (seen.Shard is { } shard) shard.Tell(new Inspect(arrival.Message.Channel));
                else Self.Tell(TracedState.None);
                break;
            case TracedState state when vantage is not null:
                hop = new(arrival, vantage.Topology, state);
                foreach (var each in vantage.Cards) each.Tell(new CountTraffic(new([new(hop.Question)])));
                break;
            case Measured measured:
                counts.AddRange(measured.Readings.Changes.Select(change => (TrafficReading)change.Item));
                break;
        }

        if (hop is not null && counts.Count == vantage?.Cards.Count) Finish(vantage.HasEveryCard ? counts : null);
    }

    protected override void OnAlarm() => Finish(null);

    private void Finish(IReadOnlyList<TrafficReading>? all)
    {
        foreach (var departure in hop?.Finish(all) ?? []) Context.Parent.Tell(departure);
        hop = null;
        Context.Stop(Self);
    }
}
