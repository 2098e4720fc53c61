using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Instances;
using Fabric.Node.Persistence;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fabric.Node.Mpus;

/// <summary>
/// Takes over once for nobody. A standby has never run the active MPU's code, and compiling it would be most of a switchover's time.
/// This waits for the public network's shards to take up their entries. It then makes a copy of that instance active on a few of its
/// facts, plays the copy's store and a line card, and ends.
/// </summary>
internal sealed class RehearsalActor(CardContext card, RouterSettings settings, IActorRef original) : CardActor(card)
{
    private const int FactsOfAKind = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>For the router machines, which do not say when they have started.</summary>
    private static readonly TimeSpan Encore = TimeSpan.FromMilliseconds(100);

    private Fact[] facts = [];
    private int busyShards;
    private Session? session;

    /// <summary>Its card is a new one, so that no log line, span, metric or trap comes of it.</summary>
    public static Props Props(CardContext card, RouterSettings settings, IActorRef original)
    {
        var mute = new CardContext(card.Id, card.Time, card.Random, NullLogger.Instance, card.Dispatcher, (_, _) => { });
        return card.PropsOf(() => new RehearsalActor(mute, settings, original));
    }

    protected override void PreStart()
    {
        original.Tell(new TakeSnapshot());
        WakeBy(Card.Now + Patience);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case InstanceSnapshot snapshot:
                (facts, busyShards) = (snapshot.Facts, snapshot.Shards.Count);
                foreach (var shard in snapshot.Shards) shard.Tell(new Identify(null));
                if (busyShards == 0) Begin();
                break;
            case ActorIdentity when --busyShards == 0:
                Begin();
                break;
            case Keep { Receipt: { } receipt }:
                Sender.Tell(receipt);
                break;
            case Numbered numbered when session?.Accept(Crossed(numbered), Sender) is true:
                if (numbered.Body is Attach) session.Send(Crossed(new Report(1, new([]), IsCaughtUp: true)));
                if (numbered.Body is Echo) session.Send(numbered.Body);
                if (numbered.Body is Safe) WakeBy(Card.Now + Encore);
                break;
        }
    }

    /// <summary>Two collections make the facts that were just copied old, so that none has to move them in the real takeover.</summary>
    protected override void OnAlarm()
    {
        GC.Collect(1);
        GC.Collect(1);
        Context.Stop(Self);
    }

    protected override Directive OnChildCrash(Exception error)
    {
        WakeBy(Card.Now);
        return Directive.Stop;
    }

    /// <summary>A serializer is made for each type when it first crosses.</summary>
    private static T Crossed<T>(T message)
        where T : ICardMessage
    {
        var serializer = Context.System.Serialization.FindSerializerFor(message);
        return serializer.FromBinary<T>(serializer.ToBinary(message));
    }

    private void Begin()
    {
        // A standby derives entries all along, so their facts would teach it little.
        var few = facts.Where(fact => fact is not TreeFact).GroupBy(fact => fact.Key.Kind).SelectMany(kind => kind.Take(FactsOfAKind));
        var (card, self, slot) = (Card, Self, facts.OfType<StewardFact>().FirstOrDefault()?.Slot ?? 0);
        var copy = Context.ActorOf(card.PropsOf(() => new InstanceActor(card, VpnInstance.Public, self)));
        session = new(0, self);
        copy.Tell(settings);
        copy.Tell(new Stored([.. few.Select(fact => new Change(fact))], IsActive: true));
        copy.Tell(Crossed(new Follow(session.Id, VpnInstance.Public, slot, 0, 0, ResumeFrom: 0, IsSteward: true, TimeSpan.Zero)));
    }
}
