using Akka.Actor;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;

namespace Fabric.Node.Actors;

/// <summary>An actor of a card: it has one alarm, can put off work until its mailbox has been read, and restarts its children.</summary>
internal abstract class CardActor(CardContext card) : UntypedActor
{
    /// <summary>How often cards greet each other and sessions prove that they are alive.</summary>
    protected static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LongestSleep = TimeSpan.FromDays(1);

    private ITimer? timer;
    private Instant alarm = Instant.Never;
    private bool isFlushing;
    private RestartBudget restarts;

    private enum Signal
    {
        Alarm,
        Flush,
    }

    protected CardContext Card => card;

    /// <summary>The packets that wait for it in a queue of its own. It is read on another thread.</summary>
    protected virtual int Waiting => 0;

    public override void AroundPreStart()
    {
        if (card.Gauges is not null && (Context, GetType().Name) is (ActorCell cell, var name))
            Observe(Gauge.Mailbox, () => [new(cell.NumberOfMessages + Waiting, name)]);
        base.AroundPreStart();
    }

    public override void AroundPostStop()
    {
        card.Gauges?.Remove(Self);
        base.AroundPostStop();
    }

    /// <summary>Gives a metric this actor's part, for as long as it lives. That is read on another thread.</summary>
    protected void Observe(Gauge gauge, Func<IEnumerable<Point>> read) => card.Gauges?.Add(Self, gauge, read);

    /// <summary>Calls <see cref="OnAlarm"/> at this time, unless it will be called sooner.</summary>
    protected void WakeBy(Instant at)
    {
        if (at >= alarm) return;
        alarm = at;
        var self = Self;
        timer ??= card.Time.CreateTimer(
            _ => self.Tell(Signal.Alarm, ActorRefs.NoSender), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        timer.Change(TimeSpan.FromTicks(Math.Clamp((at - card.Now).Ticks, 0, LongestSleep.Ticks)), Timeout.InfiniteTimeSpan);
    }

    /// <summary>Calls <see cref="OnFlush"/> once, after the messages that are waiting now. So work is batched.</summary>
    protected void FlushSoon()
    {
        if (!isFlushing) Self.Tell(Signal.Flush);
        isFlushing = true;
    }

    protected virtual void OnAlarm()
    {
    }

    protected virtual void OnFlush()
    {
    }

    protected override bool AroundReceive(Receive receive, object message)
    {
        switch (message)
        {
            case Signal.Alarm:
                alarm = Instant.Never;
                OnAlarm();
                return true;
            case Signal.Flush:
                isFlushing = false;
                OnFlush();
                return true;
            default:
                return base.AroundReceive(receive, message);
        }
    }

    protected override void PostStop() => timer?.Dispose();

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(-1, -1, Decider.From(error =>
    {
        card.Log.ActorCrashed(error, card.Id, Sender.Path.Name);
        Signals.ActorRestarts.Add(1);
        return OnChildCrash(error);
    }), loggingEnabled: false);

    /// <summary>A child restarts from its facts. Children that keep crashing take this actor with them, and in the end the card.</summary>
    protected virtual Directive OnChildCrash(Exception error) => restarts.Allows(error, card.Now) ? Directive.Restart : Directive.Escalate;
}

/// <summary>From a child that has started or restarted, and knows nothing yet. Its parent answers with all that it needs.</summary>
internal sealed record Started
{
    public static Started Instance { get; } = new();
}
