using Akka.Actor;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.Instances;

/// <summary>
/// An instance's shards, started as they are needed. All entries of a group are in one. Many parents make actors cheaper to start,
/// let entries be derived on every core, and cut a resynchronization into small steps.
/// </summary>
internal sealed class Shards(Func<int, IActorRef> start)
{
    /// <summary>This many have routed entries, and those after them the bridges' entries.</summary>
    public const int Routed = 256;

    public const int Count = 2 * Routed;

    private readonly IActorRef?[] actors = new IActorRef?[Count];
    private readonly List<Change>?[] waiting = new List<Change>?[Count];
    private readonly long[] lastNews = new long[Count];
    private long news;

    /// <summary>Those that have routed entries.</summary>
    public IEnumerable<IActorRef> All => actors.Take(Routed).OfType<IActorRef>();

    /// <summary>All of them, beginning with the one that last had more than a refresh.</summary>
    public IEnumerable<IActorRef> NewestFirst =>
        Enumerable.Range(0, Count).OrderByDescending(number => lastNews[number]).Select(number => actors[number]).OfType<IActorRef>();

    public IActorRef? Of(Address group) => actors[NumberOf(group)];

    /// <summary>Those that have a group's entry in any of some bridges, or the bridge's own.</summary>
    public IEnumerable<IActorRef> Of(Address group, IEnumerable<InterfaceName> bridges) =>
        bridges.SelectMany(bridge => new[] { NumberOf(bridge, group), NumberOf(bridge, Address.Any(group.Family)) }).Distinct()
            .Select(number => actors[number]).OfType<IActorRef>();

    public void Add(Change change, bool isRefresh)
    {
        var number = NumberOf((TreeFact)change.Item);
        (waiting[number] ??= []).Add(change);
        if (!isRefresh) lastNews[number] = ++news;
        if ((change.Item as SnoopedMemberFact)?.Share() is { } share) Add(change with { Item = share }, isRefresh);
    }

    public void Tell(object message)
    {
        foreach (var shard in All) shard.Tell(message);
    }

    public void Flush(Topology topology, TopologyChange? change, Cause cause)
    {
        for (var i = 0; i < Count; i++)
        {
            if (waiting[i] is null && (change is null || actors[i] is null || i >= Routed)) continue;
            var itsChange = actors[i] is null ? new(topology, [], [], []) : change;
            (actors[i] ??= start(i)).Tell(new ShardWork(waiting[i] ?? [], itsChange, cause));
            waiting[i] = null;
        }
    }

    private static int NumberOf(TreeFact fact) =>
        fact is BridgeFact { Bridge: var bridge } ? NumberOf(bridge, fact.Channel.Group) : NumberOf(fact.Channel.Group);

    private static int NumberOf(InterfaceName bridge, Address group) => Routed + (NumberOf(group) + bridge.Index) % Routed;

    /// <summary>
    /// The same in every process, so that a seed replays. Sixteen neighboring groups stay together, as they tend to change together.
    /// </summary>
    private static int NumberOf(Address group) => (int)((group.High ^ group.Low >> 4) * 0x9E37_79B9_7F4A_7C15 >> 56);
}
