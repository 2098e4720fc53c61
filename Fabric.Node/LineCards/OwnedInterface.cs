using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;

namespace Fabric.Node.LineCards;

/// <summary>What a VPN instance holds for one interface's actor, so that the actor can restart from it.</summary>
internal sealed class OwnedInterface(IActorRef actor, SetLink link)
{
    private readonly StandingOrders orders = new();

    public IActorRef Actor => actor;

    public SetLink Link { get; private set; } = link;

    public ItemTable<Fact> Facts { get; } = new();

    public void Restore(int term) => actor.Tell(new Restore(Link, Facts.ToArray(), [.. orders.All], term));

    public void Configure(SetLink next)
    {
        if (next != Link) actor.Tell(Link = next);
    }

    public void Obey(IEnumerable<Change> changes, Cause cause)
    {
        if (orders.Obey(changes) is { Count: > 0 } news) actor.Tell(new Parcel([.. news], cause));
    }

    public void MarkStale(bool isRelearning) => orders.MarkStale(isRelearning);

    public void Sweep()
    {
        foreach (var parcel in Parcel.Split(orders.Sweep())) actor.Tell(parcel);
    }
}
