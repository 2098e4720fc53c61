using System.Diagnostics;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>
/// Traces an actor that runs state machines. After each thing that it hands them, the actor shows it their output, and each fact
/// that is in another state than before makes a span. A turn without one makes none. Not thread-safe.
/// </summary>
internal sealed class TurnTrace(Tracer tracer, InterfaceName name = default, Address? peer = null)
{
    public const string Timer = "timer expired", Settings = "link or settings changed", Start = "protocols started";
    public const string Order = "order from the MPU";

    private readonly ItemTable<Fact> known = new();
    private readonly Dictionary<ItemKey, (Origin Origin, string State)> pending = [];
    private readonly List<(Item Fact, Origin Origin)> made = [];
    private readonly Dictionary<ActivityTraceId, Origin?> roots = [];
    private readonly List<string> refused = [];
    private Trigger last = new(Timer);
    private Cause obeyed;
    private DateTimeOffset began;
    private int seen;
    private int skipped;

    /// <summary>The transitions of this turn.</summary>
    public Cause Cause => made.Count == 0 ? default : new([.. made.Take(Cause.MaxOrigins).Select(each => each.Origin)]);

    /// <summary>In a lab, the next router must find the note of a packet when that arrives. Elsewhere no packet waits.</summary>
    public bool ComesBeforeSending => tracer.Notes is not null;

    public static TurnTrace? Of(Tracer? tracer, InterfaceName name = default, Address? peer = null) =>
        tracer is null ? null : new(tracer, name, peer);

    /// <summary>Facts that the machines start from, which are no news when they publish them again.</summary>
    public void Adopt(IEnumerable<Fact> facts)
    {
        foreach (var fact in facts) known.Put(fact);
    }

    /// <summary>For protocols that restart, whose facts vanish without a word.</summary>
    public void Forget(ProtocolSet protocols)
    {
        foreach (var fact in known.Where(fact => protocols.Contains(fact.Protocol)).ToList()) known.Remove(fact.Key);
        pending.Clear();
    }

    public void Begin() => began = tracer.Now;

    public void After(string what, IReadOnlyList<Change> output) => Read(new(what), output);

    public void After(Datagram heard, IReadOnlyList<Change> output, InterfaceName at = default) => Read(new(null, heard, at), output);

    public void After(Cause orders, IReadOnlyList<Change> output)
    {
        obeyed = obeyed.And(orders);
        Read(new(Order), output);
    }

    /// <summary>A whole turn, for what a card's platform has reported. Some of that is only for the steward to tell.</summary>
    public Cause OfHost(IReadOnlyList<Change> changes, bool isSteward)
    {
        List<Change> own = [.. changes.Where(change => isSteward || change.Item.Card is not null)];
        foreach (var other in own.Count == changes.Count ? [] : changes.Where(change => change.Item.Card is null)) known.Apply(other);
        Begin();
        After(own switch
        {
            [(FlowFact, Removed: false), ..] => "data received",
            [(FlowFact, Removed: true), ..] => "flow no longer tracked",
            [(KernelRouteFact, _), ..] => "kernel routes changed",
            _ => "device changed",
        }, own);
        var cause = Cause;
        End();
        return cause;
    }

    /// <summary>Machines put off some work until their tick. Unless a timer was due, that follows from what came last.</summary>
    public void AfterTick(bool wasDue, IReadOnlyList<Change> output) => Read(wasDue && !obeyed.IsTraced ? new(Timer) : last, output);

    /// <summary>This fact's transition in this turn, or without a fact any.</summary>
    public Origin? OriginOf(Item? fact = null) => made.Find(each => fact is null || each.Fact.Key == fact.Key).Origin;

    public void Sending(LinkStack stack)
    {
        foreach (var (protocol, _, frame) in stack.Frames) Sending(protocol, frame);
        foreach (var (protocol, _, datagram) in stack.Unicasts) Sending(protocol, datagram);
    }

    /// <summary>A bridge names no protocol.</summary>
    public void Sending(Protocol? protocol, byte[] frame)
    {
        if ((obeyed.IsTraced || made.Count > 0) && IpFrame.Parse(frame).Value is { } datagram)
            Sending(protocol ?? datagram.Family.Snooping, datagram);
    }

    /// <summary>The actor is about to empty its machines' output.</summary>
    public void End()
    {
        if (skipped > 0) Signals.SpansSkipped.Add(skipped);
        made.Clear();
        refused.Clear();
        (seen, skipped, obeyed, last) = (0, 0, default, new(Timer));
    }

    private void Sending(Protocol protocol, Datagram datagram)
    {
        if (!obeyed.IsTraced && made.Count == 0) return;
        var (ofProtocol, sent) = (made.Where(each => each.Fact.Protocol == protocol).Select(each => each.Origin), new List<Origin>());
        List<Origin> origins = [.. ofProtocol.Concat(obeyed.Origins)];
        var general = origins.Where(origin => origin.IsGeneral).Take(1);
        foreach (var (message, groups) in Packets.MessagesIn(datagram))
        {
            // A message goes under the transition of each group in it; or else under the first one that has no group.
            var own = origins.FindAll(origin => !origin.IsGeneral && groups.Span.Contains(origin.Channel.Group));
            foreach (var parent in own.Count > 0 ? own.DistinctBy(each => each.Channel) : general)
            {
                if (!tracer.AllowsEffect("packet")) continue;
                var subject = new Subject(protocol, name, parent.Channel, Packets.AddresseeOf(datagram));
                if (tracer.Close(tracer.Open($"{message} sent", parent, began, subject), parent.Channel) is { } span) sent.Add(span);
            }
        }

        if (sent.Count > 0) tracer.Notes?.Leave(datagram, new([.. sent]));
    }

    private void Read(Trigger trigger, IReadOnlyList<Change> output)
    {
        roots.Clear();
        Cause? note = null;
        for (last = trigger; seen < output.Count; seen++)
        {
            var change = output[seen];
            if (change.Item is not Fact || Examine(change) is not var (transition, reason, waited)) continue;
            var channel = transition.Subject.Channel;
            if (trigger.Heard is { } heard) note ??= tracer.Notes?.Find(heard);
            var parent = note?.For(channel) ?? tracer.Notes?.Find(change.Item) ?? (trigger.Event == Timer ? waited : null);
            var order = trigger.Event == Order ? obeyed.For(channel) : null;
            if ((order ?? SpanOf(trigger, parent, transition.Subject)) is not { } span) continue;

            var subject = transition.Subject with { Peer = transition.Subject.Peer ?? trigger.Heard?.Source };
            if (tracer.Transition(transition with { Subject = subject }, span, reason ?? span.What, began) is not { } origin) continue;
            made.Add((change.Item, origin));
            if (States.IsPending(transition.New)) pending[change.Item.Key] = (origin, transition.New);
        }
    }

    /// <summary>Null unless it is a transition that may have a span.</summary>
    private (Transition Transition, string? Reason, Origin? Waited)? Examine(Change change)
    {
        var earlier = known.Apply(change);
        var waiting = pending.Count > 0 ? pending.GetValueOrDefault(change.Item.Key) : default;
        var (wasChecking, moved) = (waiting.State is States.Checking, States.MachineThatMoves(earlier, change));
        var checks = moved is null && !wasChecking ? States.MachineThatChecks(earlier, change) : null;
        var isAnswered = moved is null && wasChecking && States.IsRefreshed(earlier, change.Item);
        if ((moved ?? checks ?? (isAnswered ? States.MachineThatMoves(null, change) : null)) is not { } machine) return null;
        if (waiting.Origin is not null) pending.Remove(change.Item.Key);
        if (!Allows(machine)) return null;

        var transition = States.Between(machine, earlier, change);
        if (wasChecking) transition = transition with { Old = States.Checking };
        if (checks is not null) transition = transition with { New = States.Checking };
        return (transition, States.ReasonIn(earlier, change.Item), waiting.Origin);
    }

    /// <summary>A storm asks once in a turn, and not for each of its thousands of facts.</summary>
    private bool Allows(string machine)
    {
        if (refused.Contains(machine)) skipped++;
        else if (tracer.AllowsCause(machine)) return true;
        else refused.Add(machine);
        return false;
    }

    /// <summary>The span of the trigger itself: one for each trace that it belongs to, made when a transition first needs it.</summary>
    private Origin? SpanOf(Trigger trigger, Origin? parent, Subject first)
    {
        var trace = parent?.Span.TraceId ?? default;
        if (roots.TryGetValue(trace, out var root)) return root;
        var link = !trigger.At.IsNone ? trigger.At : name.IsNone ? first.Interface : name;
        var subject = first with { Interface = link, Peer = trigger.Heard?.Source ?? peer };
        var what = trigger.Heard is { } heard ? $"{Packets.NameOf(heard)} received" : trigger.Event ?? Timer;
        var reason = trigger.Heard is null ? what : $"{what} from {subject.Peer}";
        return roots[trace] = tracer.Close(tracer.Open(what, parent, began, subject), what: reason);
    }

    private readonly record struct Trigger(string? Event, Datagram? Heard = null, InterfaceName At = default);
}
