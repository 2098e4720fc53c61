using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Instances;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.Mpus;

internal sealed record DisplayJob(
    Display Display, ShellCall Call, ShellReply Reply, Fact[] ChassisFacts, IReadOnlyList<CardStatus> Cards, string? SwitchoverRefusal);

/// <summary>One display: it gathers the state, and leaves all work on it to the asker's thread, so that no protocol waits for it.</summary>
internal sealed class DisplayActor(CardContext card, DisplayJob job, IActorRef[] instances) : CardActor(card)
{
    /// <summary>How long it waits for the next part. A line card that hangs is left out after that.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly List<Func<RouterState>> gathered = [];
    private List<RouteEntry> entries = [];
    private List<Reading> readings = [];
    private InstanceSnapshot? snapshot;
    private int shardsLeft;
    private int cardsLeft;
    private Instant heard;

    protected override void PreStart() => AskNextInstance();

    protected override void PostRestart(Exception reason) => Answer(Failure($"The display failed: {reason.Message}"));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case InstanceSnapshot taken:
                snapshot = taken;
                readings.AddRange(taken.Counters);
                var parts = job.Display.Parts & ~StateParts.Vpns;
                shardsLeft = parts.HasFlag(StateParts.Entries) ? Ask(taken.Shards, new ListEntries()) : 0;
                cardsLeft = (parts & ~StateParts.Entries) != 0 ? Ask(taken.Cards, new Measure(parts) { IsPaced = true }) : 0;
                break;
            case RouteEntry[] some:
                entries.AddRange(some);
                shardsLeft--;
                break;
            case Measured measured:
                readings.AddRange(measured.Readings.Changes.Select(change => (Reading)change.Item));
                if (measured.IsLast) cardsLeft--;
                if (measured.AwaitsEcho) Sender.Tell(new Echo());
                break;
        }

        heard = Card.Now;
        if (snapshot is not null && shardsLeft + cardsLeft == 0) Finish();
    }

    protected override void OnAlarm()
    {
        if (Card.Now < heard + Patience) WakeBy(heard + Patience);
        else Finish();
    }

    private static int Ask(IReadOnlyList<IActorRef> actors, object question)
    {
        foreach (var actor in actors) actor.Tell(question);
        return actors.Count;
    }

    private void AskNextInstance()
    {
        (snapshot, entries, readings) = (null, [], []);
        instances[gathered.Count].Tell(new TakeSnapshot());
        WakeBy((heard = Card.Now) + Patience);
    }

    private void Finish()
    {
        if (snapshot is null || shardsLeft > 0)
        {
            Answer(Failure("The routing table did not answer. Try again."));
            return;
        }

        var (taken, now, ownEntries, ownReadings) = (snapshot, Card.Now, entries, readings);
        gathered.Add(() => new(now, taken.Topology, new(taken.Facts.Concat(job.ChassisFacts)))
        {
            Cards = job.Cards,
            SwitchoverRefusal = job.SwitchoverRefusal,
            Log = Card.Logbook.Buffer,
            Debugging = Card.Logbook.Switches,
            Entries = ownEntries,
            Readings = ownReadings,
            Findings = taken.Findings,
        });
        if (gathered.Count < instances.Length) AskNextInstance();
        else Answer(job.Reply with { Rest = Write });
    }

    private void Write(TextWriter to) => job.Display.Write(gathered[0]() with { Vpns = [.. gathered[1..].Select(each => each())] }, to);

    private ShellReply Failure(string reason) => job.Reply with { Ok = false, Output = $"% {reason}\n" };

    private void Answer(ShellReply reply)
    {
        job.Call.Answer(reply);
        Context.Stop(Self);
    }
}
