using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Mtrace;
using Fabric.Node.Persistence;
using Fabric.Node.Ping;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Changes;
using Fabric.Protocols.Logging;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Ping;

namespace Fabric.Node.Mpus;

internal sealed record CommandKept(long Number);

/// <summary>
/// The active MPU's command line. A change is answered only once it is stored and every card that can be reached has it,
/// so what has returned survives the death of any process.
/// </summary>
internal sealed class CommandLineDesk(
    CardContext card, Peers peers, MpuSetup setup, ItemTable<Fact> chassisFacts, IActorRef store, Handover handover)
{
    private readonly Queue<(long Number, long Revision, ShellCall Call, ShellReply Reply)> waiting = new();
    private long issued;
    private long kept;
    private long hostKeyIssued;
    private ushort pings;

    private RollbackFact? Rollback => chassisFacts.Find(new(ItemKind.Rollback)) as RollbackFact;

    public void Serve(ShellCall call, IActorContext context, MpuInstances instances)
    {
        var (request, settings) = (call.Request, peers.Configuration.Settings);
        if (request.Mode is ShellMode.Monitor && settings.Logins.MayStay(request.Login))
        {
            call.Answer(LogMonitor.Answer(request, card, peers.Own.Epoch, settings.SystemName));
            return;
        }

        var outcome = Run(request);
        var instance = instances[outcome.Vpn];
        if ((instance is null ? $"The VPN instance {outcome.Vpn} is restarting. Try again." : WhyNot(request, outcome)) is { } reason)
        {
            call.Answer(Refusal(Shell.Run(peers.Configuration, new(request.View, "")).Reply, reason));
            return;
        }

        if (outcome.Errand is ResetLogErrand) card.Log.LogReset(card.Id, ChangeLog.Who(request));
        else if (outcome.Act is { } act) card.Log.CommandRun(card.Id, ChangeLog.Who(request), act);
        foreach (var parcel in Parcel.Split(outcome.Events)) instance.Tell(parcel);
        foreach (var (vpn, events) in outcome.VpnEvents)
        {
            foreach (var parcel in Parcel.Split(events)) instances[vpn]?.Tell(parcel);
        }

        switch (outcome)
        {
            case { Display: { } display }:
                var (cards, chassis) = (setup.Cards(), instances[null]!);
                var refusal = Handover.WhyNot(peers.Own, cards, peers.Greetings);
                var job = new DisplayJob(display, call, outcome.Reply, chassisFacts.ToArray(), [.. cards.Select(peers.StatusOf)], refusal);
                var vpns = display.Parts.HasFlag(StateParts.Vpns) ? settings.Vpns.Keys : [];
                IActorRef[] asked = [instance!, .. vpns.Select(vpn => instances[vpn]).OfType<IActorRef>()];
                Props Showing(IActorRef[] whom) => card.PropsOf(() => new DisplayActor(card, job, whom));
                context.ActorOf(outcome.Survey is not { } survey ? Showing(asked) : card.PropsOf(() =>
                    new SurveyActor(card, new(survey, instance!, chassis, Showing, why => call.Answer(Refusal(outcome.Reply, why))))));
                break;
            case { Trace: { } trace }:
                instance.Tell(new TraceJob(trace, call, outcome.Reply));
                break;
            case { Errand: PingCommand ping }:
                var id = ++pings;
                context.ActorOf(card.PropsOf(() => new PingActor(card, ping, id, call, outcome.Reply, instance!)));
                break;
            case { Errand: DebugErrand debugging }:
                card.Logbook.Switches = debugging.ApplyTo(card.Logbook.Switches);
                call.Answer(outcome.Reply);
                break;
            case { Errand: CommitErrand { Delay: { } delay } }:
                Keep(call, outcome.Reply, new Change(new RollbackFact(card.Now + delay, Rollback?.Text ?? peers.Stored.Text)));
                break;
            case { Errand: CommitErrand }:
                Keep(call, outcome.Reply, Rollback is { } pending ? [new(pending, Removed: true)] : []);
                break;
            case { Switchover: true }:
                handover.Begin(call, outcome.Reply, setup.Cards());
                break;
            case { Changed: not null } or { Save: true }:
                Commit(call, outcome);
                break;
            default:
                call.Answer(outcome.Reply);
                break;
        }

        peers.ShareLog();
    }

    public void OnKept(CommandKept receipt) => kept = receipt.Number;

    /// <summary>Does what has become due. Only the active MPU rolls back, or serves SSH.</summary>
    public void Review(bool isActive)
    {
        if (isActive && Rollback is { } rollback && card.Now >= rollback.Due)
        {
            card.Log.RolledBack(card.Id);
            Offer("the rollback", ConfigurationFile.Read(rollback.Text).Configuration);
            Keep(new Change(peers.Stored), new Change(rollback, Removed: true));
        }

        // No client is shown a host key that a switchover could lose.
        var logins = isActive && peers.Configuration.Settings.Logins is { IsServing: true } serving ? serving : null;
        var hostKey = chassisFacts.Find(new(ItemKind.HostKey)) as HostKeyFact;
        if (logins is not null && hostKey is null) hostKeyIssued = Keep(new Change(HostKeyFact.Create()));
        setup.ServeSsh(kept >= hostKeyIssued && logins is not null && hostKey is not null ? new(logins, hostKey) : null);
    }

    public void AnswerWhatIsDone(bool isJournaling)
    {
        while (waiting.TryPeek(out var next) && next.Number <= kept && peers.Greetings.All(other => other.Revision >= next.Revision))
        {
            waiting.Dequeue().Call.Answer(isJournaling
                ? next.Reply
                : Refusal(next.Reply, "The change is in effect, but the journal cannot be written. See the MPU's log."));
        }
    }

    /// <summary>The callers ask the MPU that is active now.</summary>
    public void Abandon()
    {
        while (waiting.TryDequeue(out var next)) next.Call.Answer(null);
        hostKeyIssued = 0;
    }

    private static ShellReply Refusal(ShellReply reply, string reason) => reply with { Ok = false, Output = $"% {reason}\n" };

    /// <summary>A fault in a command must not end this MPU, since the terminal would then try the same line on the other.</summary>
    private ShellOutcome Run(ShellRequest request)
    {
        try
        {
            return Shell.Run(peers.Configuration, request);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            card.Log.CommandFailed(card.Id, error.GetType().Name, error.StackTrace);
            return new(Refusal(new(false, "", request.View, ""), "The command failed, and changed nothing. See the MPU's log."));
        }
    }

    private string? WhyNot(ShellRequest request, ShellOutcome outcome) => outcome switch
    {
        { Changed: { } next } => setup.WhyNot(next.Settings),
        { Errand: CommitErrand { Delay: null } } when Rollback is null => request.IsRepeat
            ? "An MPU failed during this command. The changes were either committed or rolled back: see display logbuffer."
            : "No rollback is pending: either no delay was set, or it has run out and the changes are gone.",
        _ => null,
    };

    private void Commit(ShellCall call, ShellOutcome outcome)
    {
        if (outcome.Changed is { } changed) Offer(ChangeLog.Who(call.Request), changed);
        List<Change> changes = [new(peers.Stored)];
        if (outcome.Save)
        {
            try
            {
                setup.Save(peers.Configuration.Text);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                call.Answer(Refusal(outcome.Reply, $"The configuration was not saved: {error.Message}"));
                return;
            }

            changes.Add(new(new SavedConfigurationFact(peers.Configuration.Text)));
        }

        Keep(call, outcome.Reply, [.. changes]);
    }

    /// <summary>Revisions follow the clock, so of two MPUs that were changed apart, the one changed later wins.</summary>
    private void Offer(string who, Configuration changed)
    {
        ChangeLog.Write(card, who, peers.Configuration, changed);
        peers.Offer(new(Math.Max(peers.Stored.Revision + 1, card.Now.Milliseconds), changed.Text), changed);
    }

    private void Keep(ShellCall call, ShellReply reply, params Change[] changes) =>
        waiting.Enqueue((Keep(changes), peers.Stored.Revision, call, reply));

    private long Keep(params Change[] changes)
    {
        store.Tell(new Keep(new(VpnInstance.None, [.. chassisFacts.Update(changes)]), new CommandKept(++issued)));
        return issued;
    }
}
