using Akka.Actor;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Vpns;

namespace Fabric.Node.Instances;

/// <summary>Changes on their way between the public network's instance and a VPN's, by way of the MPU's root.</summary>
/// <param name="Vpn">The one end that is not the public network.</param>
/// <param name="Changes">Each is of a <see cref="CrossingFact"/>.</param>
/// <param name="IsWhole">Whether they are all that the sender has to tell, so that anything else has gone.</param>
/// <param name="IsFirst">Whether the sender has just become active, and must be told all in return.</param>
internal sealed record Crossing(string Vpn, Change[] Changes, bool IsWhole = false, bool IsFirst = false)
{
    public Cause Cause { get; init; }
}

/// <summary>
/// One active instance's end of all its crossings. Whichever end becomes active last finds the other listening, and the two then tell
/// each other all, so neither a switchover nor a crash leaves them apart.
/// </summary>
internal sealed class Crossings(InstanceFacts facts, IActorRef root, IActorRef self)
{
    private readonly Dictionary<string, ItemTable<Item>> told = ByVpn(facts.Crossings);
    private readonly Dictionary<string, ItemTable<Item>> heard = ByVpn(facts.OfMpu.OfType<CrossingFact>());
    private readonly List<Change> unsent = [];

    public void Greet(IEnumerable<string> vpns)
    {
        foreach (var vpn in vpns) root.Tell(Whole(vpn) with { IsFirst = true }, self);
    }

    public void Add(Change change) => unsent.Add(change);

    public void Flush(Cause cause)
    {
        if (unsent.Count == 0) return;
        foreach (var some in unsent.GroupBy(change => ((CrossingFact)change.Item).Vpn))
        {
            root.Tell(new Crossing(some.Key, [.. Update(told, some.Key, some)]) { Cause = cause }, self);
        }

        unsent.Clear();
    }

    /// <summary>Returns the changes to this instance's facts.</summary>
    public List<Change> Receive(Crossing crossing)
    {
        var (vpn, changes, isWhole, isFirst) = crossing;
        if (isFirst) root.Tell(Whole(vpn), self);
        if (isWhole && heard.TryGetValue(vpn, out var known)) changes = [.. known.ChangesTo(new(changes.Select(change => change.Item)))];
        return Update(heard, vpn, changes);
    }

    /// <summary>Returns the removal of what came from instances that no longer exist.</summary>
    public List<Change> Forget(IReadOnlySet<string> left) =>
        [.. heard.Keys.Except(left).ToList().SelectMany(vpn => Receive(new(vpn, [], IsWhole: true)))];

    private static Dictionary<string, ItemTable<Item>> ByVpn(IEnumerable<CrossingFact> all) =>
        all.GroupBy(fact => fact.Vpn).ToDictionary(some => some.Key, some => new ItemTable<Item>(some));

    private static List<Change> Update(Dictionary<string, ItemTable<Item>> tables, string vpn, IEnumerable<Change> changes)
    {
        var table = tables[vpn] = tables.GetValueOrDefault(vpn) ?? new();
        var news = table.Update(changes);
        if (table.Count == 0) tables.Remove(vpn);
        return news;
    }

    private Crossing Whole(string vpn) => new(vpn, [.. told.GetValueOrDefault(vpn)?.Select(fact => new Change(fact)) ?? []], IsWhole: true);
}
