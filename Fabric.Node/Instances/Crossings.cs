using Akka.Actor;
using Fabric.Protocols.Vpns;

namespace Fabric.Node.Instances;

/// <summary>Changes on their way between the public network's instance and a VPN's, by way of the MPU's root.</summary>
/// <param name="Vpn">The one end that is not the public network.</param>
/// <param name="Changes">Each is of a <see cref="CrossingFact"/>.</param>
/// <param name="IsWhole">Whether they are all that the sender has to tell, so that anything else has gone.</param>
/// <param name="IsFirst">Whether the sender has just become active, and must be told all in return.</param>
internal sealed record Crossing(string Vpn, Change[] Changes, bool IsWhole = false, bool IsFirst = false);

/// <summary>
/// One active instance's end of all its crossings. Whichever end becomes active last finds the other listening, and the two then tell
/// each other all, so neither a switchover nor a crash leaves them apart.
/// </summary>
internal sealed class Crossings(InstanceFacts facts, IActorRef root, IActorRef self)
{
    private readonly List<Change> unsent = [];

    public void Greet(IEnumerable<string> vpns)
    {
        var standing = facts.Crossings.ToLookup(fact => fact.Vpn, fact => new Change(fact));
        foreach (var vpn in vpns) root.Tell(new Crossing(vpn, [.. standing[vpn]], IsWhole: true, IsFirst: true), self);
    }

    public void Add(Change change) => unsent.Add(change);

    public void Flush()
    {
        if (unsent.Count == 0) return;
        foreach (var some in unsent.GroupBy(change => ((CrossingFact)change.Item).Vpn)) root.Tell(new Crossing(some.Key, [.. some]), self);
        unsent.Clear();
    }

    /// <summary>Returns the changes to this instance's facts.</summary>
    public Change[] Receive(Crossing crossing)
    {
        if (crossing.IsFirst)
        {
            Flush();
            var standing = facts.Crossings.Where(fact => fact.Vpn == crossing.Vpn).Select(fact => new Change(fact));
            root.Tell(new Crossing(crossing.Vpn, [.. standing], IsWhole: true), self);
        }

        if (!crossing.IsWhole) return crossing.Changes;
        var known = new ItemTable<Item>(facts.OfMpu.OfType<CrossingFact>().Where(fact => fact.Vpn == crossing.Vpn));
        return [.. known.ChangesTo(new(crossing.Changes.Select(change => change.Item)))];
    }

    /// <summary>The removal of what came from instances that no longer exist.</summary>
    public Change[] Forget(IReadOnlySet<string> left) =>
        [.. facts.OfMpu.OfType<CrossingFact>().Where(fact => !left.Contains(fact.Vpn)).Select(fact => new Change(fact, Removed: true))];
}
