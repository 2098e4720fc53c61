using Akka.Actor;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;
using Fabric.Protocols.Vpns;

namespace Fabric.Node.Instances;

/// <summary>
/// All facts of one VPN instance on an MPU. It passes each change on: a group's to its shard, and any other into the topology.
/// </summary>
internal sealed class InstanceFacts(Shards shards, Census? census = null)
{
    private readonly ItemTable<Fact> facts = new();
    private readonly ItemTable<Fact> ofMpu = new();
    private readonly ItemTable<Fact> sas = new();
    private readonly SortedDictionary<InterfaceName, PortFact> ports = [];
    private readonly TopologyBuilder builder = new();
    private readonly ItemTable<JoinedMdtFact> joinedMdts = new();
    private bool haveMdtsChanged;
    private List<Change> orders = [];

    public Topology Topology => builder.Topology;

    /// <summary>The protocols whose facts are stored.</summary>
    public ProtocolSet Kept { get; private set; }

    public int? Steward => (facts.Find(new(ItemKind.Steward)) as StewardFact)?.Slot;

    /// <summary>The line cards that have ever reported a port, or a virtual device.</summary>
    public IEnumerable<int> Slots => ports.Keys.Select(name => name.Slot ?? Steward).OfType<int>().Distinct();

    public IEnumerable<int> PortSlots => ports.Keys.Select(name => name.Slot).OfType<int>().Distinct();

    /// <summary>The orders that stand and are not an entry's.</summary>
    public IEnumerable<Order> Orders => ports.Values.Select(port => new PortOrder(port)).Concat(builder.Orders)
        .Concat(Steward is { } slot ? [new StewardOrder(slot)] : []);

    /// <summary>The facts of the router machines, and the MPU's others that are not about one group.</summary>
    public IEnumerable<Fact> OfMpu => ofMpu;

    /// <summary>MSDP's, heard and cached. They are kept apart so that a switchover need not look through every entry for them.</summary>
    public IEnumerable<Fact> Sas => sas;

    /// <inheritdoc cref="TopologyBuilder.Crossings"/>
    public IEnumerable<CrossingFact> Crossings => builder.Crossings;

    /// <summary>The news of MSDP's peers, until it is handed to their actors.</summary>
    public List<Change> HeardSas { get; } = [];

    /// <summary>In the public instance, what the VPN instances have lent it.</summary>
    public DomainMembers Domains { get; } = new();

    /// <summary>All the public trees that a VPN instance is on; null if that is no news, unless it is asked for.</summary>
    public JoinedMdtFact[]? TakeJoinedMdts(bool anyway) =>
        Interlocked.Exchange(ref haveMdtsChanged, false) || anyway ? joinedMdts.ToArray() : null;

    public Fact[] ToArray() => facts.ToArray();

    public Fact? Find(ItemKey key) => facts.Find(key);

    public SurveyStart Begin(Survey survey, IReadOnlyList<IActorRef> cards)
    {
        var (family, group) = (survey.Family, survey.Group);
        var links = Topology.Multicast[family].SelectMany(link => link.Value.Neighbors
            .Select(neighbor => new ItemKey(ItemKind.Neighbor, link.Key, neighbor.Primary)).Distinct()
            .Append(PimInterfaceFact.KeyOf(link.Key, family)).Append(QuerierFact.KeyOf(link.Key, family)));
        return new(
            Topology, [.. ports.Values], [.. links.Select(facts.Find).OfType<Fact>()],
            group is null ? [.. shards.All] : shards.Of(group.Value) is { } one ? [one] : [],
            group is null ? [] : [.. shards.Of(group.Value, survey.Bridges)], cards);
    }

    public CursorFact? CursorOf(int slot) => facts.Find(CursorFact.KeyOf(slot)) as CursorFact;

    /// <summary>The line card that owns a fact or carries out an order.</summary>
    public int? SlotOf(Item item) => item.Card ?? Steward;

    public IEnumerable<Fact> OwnedBy(int slot) => facts.Where(fact => fact.Key.Kind >= ItemKind.Port && SlotOf(fact) == slot);

    /// <summary>Returns what the store must gain and lose because non-stop routing was turned on or off.</summary>
    public List<Change> Configure(RouterSettings settings)
    {
        builder.Configure(settings);
        var before = Kept;
        Kept = ProtocolSet.Where(settings.IsNonStop);
        return before == Kept ? [] : [.. facts.Where(fact => before.Contains(fact.Protocol) != Kept.Contains(fact.Protocol))
            .Select(fact => new Change(fact, Removed: before.Contains(fact.Protocol)))];
    }

    /// <summary>Returns whether the change is news.</summary>
    public bool Apply(Change change)
    {
        var earlier = facts.Apply(change);
        if (change.Removed ? earlier is null : earlier == change.Item) return false;
        census?.Apply(earlier, change);
        if (change.Item is HeardSaFact sa && (change.Removed || earlier is null || sa.Changes(earlier))) HeardSas.Add(change);
        if (change.Item is HeardSaFact or CachedSaFact) sas.Apply(change);
        if (change.Item is TreeFact tree) shards.Add(change, isRefresh: !change.Removed && earlier is not null && !tree.Changes(earlier));
        else builder.Apply(change);
        if (change.Item is not TreeFact && change.Item.Key.Kind < ItemKind.Port) ofMpu.Apply(change);
        if (change.Item is JoinedMdtFact) (_, haveMdtsChanged) = (joinedMdts.Apply(change), true);
        if (change is (StewardFact steward, false)) orders.Add(new(new StewardOrder(steward.Slot)));
        if (change.Item is not PortFact port) return true;

        if (change.Removed) ports.Remove(port.Interface);
        else ports[port.Interface] = port;
        orders.Add(change with { Item = new PortOrder(port) });
        return true;
    }

    /// <summary>On the active MPU, after a flush: makes facts of the choices that it has made, and returns them for the store.</summary>
    public List<Change> Commit() => builder.TakeUnstored().FindAll(Apply);

    /// <summary>Hands the shards their work, and returns the changes to <see cref="Orders"/>.</summary>
    public List<Change> Flush(Cause cause)
    {
        var change = builder.Build(orders);
        foreach (var member in Domains.Plan(Topology)) shards.Add(member, isRefresh: false);
        shards.Flush(Topology, change, cause);
        var changed = orders;
        if (changed.Count > 0) orders = [];
        return changed;
    }
}
