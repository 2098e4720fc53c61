using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.Instances;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Node.Instances;

public class ShardActorTests : CardTestKit
{
    private static readonly Channel Channel = new(Address.Parse("10.0.1.50"), Address.Parse("232.0.0.1"));
    private static readonly JoinFact Join = new(TestRouter.Name(2), Channel, new(1), new(2), Instant.Never);
    private static readonly ForwardingOrder Order = new(TestRouter.Name(1), Channel, [TestRouter.Name(2)]);

    [Fact]
    public void An_entry_is_an_actor_for_as_long_as_it_has_facts()
    {
        var shard = Start(Card.PropsOf(() => new EntryActor()));
        Assert.Equal([new(Order)], ExpectMsg<Parcel>().Changes);
        new ActorSelection(shard, "*").Tell(new Identify(1), TestActor);
        var entry = Watch(ExpectMsg<ActorIdentity>().Subject);

        shard.Tell(new ShardWork([new(Join, Removed: true)], null, default));

        var last = ReceiveN(2);
        Assert.Equal([new(Order, Removed: true)], last.OfType<Parcel>().Single().Changes);
        Assert.Equal(entry, last.OfType<Terminated>().Single().ActorRef);
    }

    [Fact]
    public void An_entry_that_always_crashes_does_not_hold_up_its_shard()
    {
        var shard = Start(Card.PropsOf(() => new Crashing()));
        shard.Tell(new Settle(7, WithItems: true));
        Assert.Empty(ExpectMsg<Settled>(settled => settled.Session == 7).Items);
    }

    private IActorRef Start(Props entry)
    {
        var shard = ChildActorOf(Card.PropsOf(() => new ShardActor(Card, entry)));
        shard.Tell(new ShardWork([new(Join)], new(new TestRouter().Topology, [], [], []), default));
        return shard;
    }

    private sealed class Crashing : UntypedActor
    {
        protected override void OnReceive(object message) => throw new InvalidOperationException();

        protected override void PreRestart(Exception reason, object message) => Context.Parent.Tell(new DeriveFailed((Derive)message));
    }
}
