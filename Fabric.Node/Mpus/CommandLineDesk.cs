using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Mtrace;
using Fabric.Node.Persistence;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Mpus;

/// <summary>A request to the command line. An MPU that is not active answers null.</summary>
internal sealed record ShellCall(ShellRequest Request, Action<ShellReply?> Answer);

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

    public void Serve(ShellCall call, IActorContext context, MpuInstances instances)
    {
        var outcome = Shell.Run(peers.Configuration, call.Request);
        if (instances[outcome.Vpn] is not { } instance)
        {
            call.Answer(Refusal(outcome.Reply, $"The VPN instance {outcome.Vpn} is restarting. Try again."));
            return;
        }

        if (outcome.Changed is { } next && setup.WhyNot(next.Settings) is { } reason)
        {
            call.Answer(Refusal(Shell.Run(peers.Configuration, new(call.Request.View, "")).Reply, reason));
            return;
        }

        foreach (var parcel in Parcel.Split(outcome.Events)) instance.Tell(parcel);
        foreach (var (vpn, events) in outcome.VpnEvents)
        {
            foreach (var parcel in Parcel.Split(events)) instances[vpn]?.Tell(parcel);
        }

        if (outcome.Display is { } display)
        {
            var cards = setup.Cards();
            var refusal = Handover.WhyNot(peers.Own, cards, peers.Greetings);
            var job = new DisplayJob(display, call, outcome.Reply, chassisFacts.ToArray(), [.. cards.Select(peers.StatusOf)], refusal);
            var vpns = display.Parts.HasFlag(StateParts.Vpns) ? peers.Configuration.Settings.Vpns.Keys : [];
            IActorRef[] asked = [instance, .. vpns.Select(vpn => instances[vpn]).OfType<IActorRef>()];
            context.ActorOf(card.PropsOf(() => new DisplayActor(card, job, asked)));
        }
        else if (outcome.Trace is { } trace)
        {
            instance.Tell(new TraceJob(trace, call, outcome.Reply));
        }
        else if (outcome.Switchover)
        {
            handover.Begin(call, outcome.Reply, setup.Cards());
        }
        else if (outcome.Changed is not null || outcome.Save)
        {
            Commit(call, outcome);
        }
        else
        {
            call.Answer(outcome.Reply);
        }
    }

    public void OnKept(CommandKept receipt) => kept = receipt.Number;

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
    }

    private static ShellReply Refusal(ShellReply reply, string reason) => reply with { Ok = false, Output = $"% {reason}\n" };

    private void Commit(ShellCall call, ShellOutcome outcome)
    {
        // Revisions follow the clock, so of two MPUs that were changed apart, the one changed later wins.
        if (outcome.Changed is { } changed)
        {
            peers.Offer(new(Math.Max(peers.Stored.Revision + 1, card.Now.Milliseconds), changed.Text), changed);
        }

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

        store.Tell(new Keep(new(VpnInstance.None, [.. chassisFacts.Update(changes)]), new CommandKept(++issued)));
        waiting.Enqueue((issued, peers.Stored.Revision, call, outcome.Reply));
    }
}
