using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Instances;
using Fabric.Node.Mtrace;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Surveys;

namespace Fabric.Node.Mpus;

/// <summary>A survey, and the display that waits for it.</summary>
/// <param name="Survey">What to find.</param>
/// <param name="Instance">The instance that it is about.</param>
/// <param name="PublicNetwork">The instance that has the bridges and counts the forwarders' drops. It may be the same.</param>
/// <param name="Display">Makes the display's actor, given whom it is to ask for its state.</param>
/// <param name="Fail">Answers with a refusal.</param>
internal sealed record SurveyJob(
    Survey Survey, IActorRef Instance, IActorRef PublicNetwork, Func<IActorRef[], Props> Display, Action<string> Fail);

/// <summary>
/// Carries out one <see cref="Survey"/>: it asks the instances, then the shards that they name, then the line cards about just the entries
/// that were found. To the display it then stands in for the instance.
/// </summary>
internal sealed class SurveyActor(CardContext card, SurveyJob job) : CardActor(card)
{
    private static readonly TimeSpan TablePatience = TimeSpan.FromSeconds(10);

    /// <summary>A line card that hangs is left out after this.</summary>
    private static readonly TimeSpan CardPatience = TimeSpan.FromSeconds(2);

    private readonly Dictionary<IActorRef, SurveyStart> starts = [];
    private readonly List<Found> shares = [];
    private readonly List<Sample> samples = [];
    private Found? found;
    private Phase phase;
    private Instant deadline;
    private int unanswered;

    private enum Phase
    {
        Asking,
        Counting,
        Watching,
        Showing,
    }

    private SurveyStart Own => starts[job.Instance];

    protected override void PreStart()
    {
        foreach (var instance in new[] { job.Instance, job.PublicNetwork }.Distinct()) Ask(instance, job.Survey);
        Enter(Phase.Asking, TablePatience);
    }

    protected override void PostRestart(Exception reason) => Fail($"The display failed: {reason.Message}");

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SurveyStart start:
                starts[Sender] = start;
                foreach (var shard in Sender.Equals(job.Instance) ? [.. start.Routed, .. start.Bridged] : start.Bridged)
                    Ask(shard, job.Survey);
                OnAnswer();
                break;
            case Found share:
                shares.Add(share);
                OnAnswer();
                break;
            case Measured measured when phase is Phase.Counting:
                foreach (var change in measured.Readings.Changes) samples[^1].Readings.Apply(change);
                if (measured.IsLast) OnAnswer();
                break;
            case TakeSnapshot:
                var chassis = starts[job.PublicNetwork];
                Sender.Tell(new InstanceSnapshot(Own.Topology, [.. chassis.Ports, .. Own.Ports, .. Own.Links], [], [], [])
                {
                    Findings = new(found!, chassis.Topology.Settings, samples),
                });
                break;
            case Terminated:
                Context.Stop(Self);
                break;
        }
    }

    protected override void OnAlarm()
    {
        if (Card.Now < deadline) WakeBy(deadline);
        else if (phase is Phase.Asking) Fail("The routing table did not answer. Try again.");
        else if (phase is Phase.Watching) Count();
        else if (phase is Phase.Counting) OnCounted();
    }

    private void Ask(IActorRef actor, object question)
    {
        actor.Tell(question);
        unanswered++;
    }

    private void Enter(Phase next, TimeSpan limit)
    {
        (phase, deadline) = (next, Card.Now + limit);
        WakeBy(deadline);
    }

    private void OnAnswer()
    {
        if (--unanswered > 0) return;
        if (phase is Phase.Asking) Count();
        else OnCounted();
    }

    private void Count()
    {
        found ??= job.Survey.Merge(shares);
        var keys = job.Survey.ToCount(found, Own.Topology).ToLookup(key => key.Incoming.IsBridge ? job.PublicNetwork : job.Instance);
        samples.Add(new(Card.Now, new()));
        unanswered = 0;
        foreach (var instance in new[] { job.Instance, job.PublicNetwork }.Distinct())
        {
            var questions = keys[instance].Select(key => new EntryReading(0, new(key.Incoming, key.Channel, []), 0, 0, 0));
            foreach (var lineCard in starts[instance].Cards)
            {
                foreach (var parcel in Parcel.Split(questions)) Ask(lineCard, new CountTraffic(parcel));
                if (job.Survey.Watch is not null) Ask(lineCard, new Measure(StateParts.Counters));
            }
        }

        Enter(Phase.Counting, CardPatience);
        if (unanswered == 0) OnCounted();
    }

    private void OnCounted()
    {
        if (job.Survey.Watch is { } watch && samples is [var first])
        {
            Enter(Phase.Watching, first.At + watch - Card.Now);
            return;
        }

        phase = Phase.Showing;
        Context.Watch(Context.ActorOf(job.Display([Self])));
    }

    private void Fail(string reason)
    {
        job.Fail(reason);
        Context.Stop(Self);
    }
}
