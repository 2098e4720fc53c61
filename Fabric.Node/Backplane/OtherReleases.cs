using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Backplane;

/// <summary>Tells the log, and a card's root, of the running cards whose release it cannot work with.</summary>
internal sealed class OtherReleases(CardContext card, IActorRef root)
{
    private Dictionary<CardId, string> told = [];

    public void Set(Dictionary<CardId, Release> running)
    {
        if (running.Keys.ToHashSet().SetEquals(told.Keys)) return;
        foreach (var (other, release) in running.Where(each => !told.ContainsKey(each.Key)))
            card.Log.ReleaseRefused(card.Id, Release.Own.WhyNotWith(other, release));
        root.Tell(new CardsApart(told = running.ToDictionary(each => each.Key, each => each.Value.Version)));
    }
}
