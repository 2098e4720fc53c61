using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.Instances;
using Fabric.Protocols;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Msdp;

/// <summary>The actors of an instance's MSDP peers, which the instance has while its MPU is active.</summary>
internal sealed class MsdpPeers(InstanceFacts facts, IActorContext instance, Func<Address, Props> propsOf)
{
    private readonly SortedDictionary<Address, IActorRef> actors = [];
    private Topology? told;

    public bool Contains(IActorRef actor) => actors.ContainsValue(actor);

    public void OnStarted(IActorRef actor)
    {
        foreach (var (peer, _) in actors.Where(each => each.Value.Equals(actor)))
        {
            var own = facts.Sas.Where(fact => ((fact as HeardSaFact)?.Peer ?? (fact as CachedSaFact)?.Peer) == peer);
            actor.Tell(new Resume(facts.Topology, [.. own]));
        }
    }

    /// <summary>Gives each actor the topology if that has changed, and its share of the SAs that have.</summary>
    public void Flush(List<Change> heard)
    {
        if (!ReferenceEquals(told?.Settings, facts.Topology.Settings)) Configure(facts.Topology.Settings);
        if (!ReferenceEquals(told, facts.Topology))
        {
            told = facts.Topology;
            foreach (var actor in actors.Values) actor.Tell(told);
        }

        if (heard.Count == 0) return;
        foreach (var some in heard.GroupBy(change => ((HeardSaFact)change.Item).Peer))
            actors.GetValueOrDefault(some.Key)?.Tell(some.ToList());
    }

    /// <summary>A peer's share of the cache goes with it, also if the MPU that removed the peer did not live to see to that.</summary>
    private void Configure(RouterSettings settings)
    {
        var (peers, gone) = (settings.MsdpPeers, actors.Keys.Except(settings.MsdpPeers.Keys).ToList());
        foreach (var peer in gone)
        {
            instance.Stop(actors[peer]);
            actors.Remove(peer);
        }

        var orphans = gone.Count > 0 || told is null ? facts.Sas.OfType<CachedSaFact>().Where(sa => !peers.ContainsKey(sa.Peer)) : [];
        foreach (var parcel in Parcel.Split(orphans.Select(sa => new Change(sa, Removed: true)))) instance.Self.Tell(parcel);
        foreach (var peer in peers.Keys.Except(actors.Keys).ToList()) actors[peer] = instance.ActorOf(propsOf(peer));
    }
}
