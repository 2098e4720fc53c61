using Fabric.Node.Labs;
using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Drills;

/// <summary>
/// Times new joins. In each family it borrows a receiver and its source, and the unused groups that follow the lab's own.
/// The groups take turns, so that each has been pruned by the time that it is joined again.
/// </summary>
internal sealed class LateJoins
{
    private const int Groups = 5;

    private static readonly StreamShape Shape = new(Rate: 1_000, Size: 64, Ttl: 64);

    private readonly LabRun run;
    private readonly List<Pair> pairs;
    private List<(Pair Pair, GroupRange Group, Reception Reception)> current = [];
    private bool hasJoined;
    private int turn;

    public LateJoins(LabRun run, Audience audience)
    {
        this.run = run;
        pairs = [.. audience.Viewers.DistinctBy(viewer => viewer.Reception.Stream.Group.Family).Select(viewer =>
        {
            var stream = viewer.Reception.Stream;
            var unused = Enumerable.Range(1, int.MaxValue).Select(offset => stream.Group.Plus((uint)offset))
                .TakeWhile(group => group.IsMulticast)
                .Where(group => run.Network.Read(ledger => ledger.StreamsTo(group).Count == 0))
                .Where(group => run.Network.FilterOf(viewer.Host, group).IsNothing);
            return new Pair(stream.Sender, viewer.Host, run.Network.FilterOf(viewer.Host, stream.Group), [.. unused.Take(Groups)]);
        }).Where(pair => pair.Groups.Count > 0)];
    }

    /// <summary>Whether this turn has a join whose packets have not come yet.</summary>
    public bool IsWaiting => hasJoined && Served is null;

    /// <summary>When a packet of each joined channel had come.</summary>
    public TimeSpan? Served => run.Network.Read(_ => hasJoined && current.TrueForAll(each => each.Reception.FirstHeard is not null)
        ? current.Max(each => each.Reception.FirstHeard)
        : null);

    /// <summary>Tries once with no fault, and gives up each pair that the network floods or does not serve.</summary>
    public void Rehearse(TimeSpan patience)
    {
        Send();
        run.Testbed.Wait(TimeSpan.FromSeconds(1));
        Join();
        run.Until(() => !IsWaiting, patience);
        pairs.RemoveAll(pair => !current.Exists(each => each.Pair == pair && hasJoined && each.Reception.FirstHeard is not null));
        Leave();
    }

    public void Send()
    {
        foreach (var pair in pairs)
        {
            var group = new GroupRange(pair.Groups[turn % pair.Groups.Count], 1);
            run.Network.Send(pair.Source, group, Shape);
            current.Add((pair, group, run.Network.Read(ledger => ledger.Find(pair.Source, group.First)!.At(pair.Receiver.Name))));
        }

        turn++;
    }

    /// <summary>False if there is nothing to time, as when a stream arrives unasked.</summary>
    public bool Join()
    {
        var now = run.Testbed.Now;
        if (current is [] || current.Exists(each => now - each.Reception.LastHeard < TimeSpan.FromMilliseconds(500))) return false;
        lock (run.Network.Gate) current.ForEach(each => each.Reception.ListenAfresh());
        hasJoined = true;
        foreach (var (pair, group, _) in current) run.Network.Join(pair.Receiver, group, pair.Filter);
        return true;
    }

    public void Leave()
    {
        foreach (var (pair, group, _) in current)
        {
            run.Network.Leave(pair.Receiver, group);
            run.Network.Stop(pair.Source, group);
        }

        (current, hasJoined) = ([], false);
    }

    private sealed record Pair(LabHost Source, LabHost Receiver, SourceFilter Filter, List<Address> Groups);
}
