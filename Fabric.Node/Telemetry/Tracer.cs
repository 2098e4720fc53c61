using System.Diagnostics;
using System.Runtime.CompilerServices;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Telemetry;

/// <summary>
/// Makes one card's spans, by that card's clock. A card that exports none has no tracer. A span is made once its work is done,
/// and its parent is always named, since an actor's thread says nothing of why it runs.
/// </summary>
/// <param name="Source">Whose spans they are.</param>
/// <param name="Time">The card's clock.</param>
internal sealed record Tracer(ActivitySource Source, TimeProvider Time)
{
    private static readonly TimeSpan SwitchoverLasts = TimeSpan.FromSeconds(10);

    private static readonly Dictionary<Protocol, string> ProtocolNames =
        Enum.GetValues<Protocol>().ToDictionary(protocol => protocol, protocol => Page.Name(protocol));

    private readonly Allowances allowances = new(Time);
    private readonly StrongBox<Tuple<Origin?, DateTimeOffset>?> switchover = new();

    /// <summary>What is added to the card's time, so that a run in virtual time is found where a dashboard looks.</summary>
    public TimeSpan Shift { get; init; }

    /// <summary>Only in a lab.</summary>
    public WireNotes? Notes { get; init; }

    public string Vpn { get; init; } = Actors.VpnInstance.Public;

    public DateTimeOffset Now => Time.GetUtcNow();

    /// <summary>This MPU's switchover, for as long as a line card that attaches is taken to be a part of it.</summary>
    public Origin? Switchover
    {
        get => switchover.Value is var (origin, at) && Now - at < SwitchoverLasts ? origin : null;
        set => switchover.Value = new(value, Now);
    }

    /// <inheritdoc cref="Allowances.AllowsCause"/>
    public bool AllowsCause(string kind) => allowances.AllowsCause(kind);

    /// <inheritdoc cref="Allowances.AllowsEffect"/>
    public bool AllowsEffect(string kind) => allowances.AllowsEffect(kind);

    /// <summary>A span that runs until it is closed. Null if the sampler declines it. Without a parent it begins a trace.</summary>
    public Activity? Open(string name, Origin? parent, DateTimeOffset began)
    {
        var span = Source.StartActivity(name, ActivityKind.Internal, parent?.Span ?? default, startTime: began + Shift);
        Activity.Current = null;
        return span is { Recorded: true } ? span : null;
    }

    public Activity? Open(string name, Origin? parent, DateTimeOffset began, Subject subject)
    {
        var (protocol, link, (source, group), peer) = subject;
        if (Open(name, parent, began) is not { } span) return null;
        if (!group.IsAny) span.SetTag("multicast.group", $"{group}").SetTag("multicast.source", source.IsAny ? "*" : $"{source}");
        if (!link.IsNone) span.SetTag("interface", $"{link}");
        if (peer is not null) span.SetTag("peer", $"{peer}");
        if (protocol is not Protocol.None) span.SetTag("protocol", ProtocolNames[protocol]);
        return span.SetTag("vpn.instance", Vpn);
    }

    /// <summary>Ends a span, now unless told when, and returns it as the origin of what follows.</summary>
    public Origin? Close(Activity? span, Channel channel = default, string? what = null, DateTimeOffset? at = null)
    {
        // A span of no length would be given the wall clock's end, and in virtual time most work takes none.
        span?.SetEndTime(new(Math.Max(((at ?? Now) + Shift).UtcTicks, span.StartTimeUtc.Ticks + 10), DateTimeKind.Utc)).Stop();
        return span is null ? null : new(span.Context, channel, what ?? span.OperationName);
    }

    /// <summary>Begins a trace with something that may change any entry.</summary>
    public Cause Begin(string name) => AllowsCause(name) ? Cause.Of(Close(Open(name, null, Now, default))) : default;

    public Origin? Transition(Transition transition, Origin? parent, string reason, DateTimeOffset began)
    {
        var (machine, subject, old, next, detail) = transition;
        var name = old == next ? $"{machine}: {next}, changed" : $"{machine}: {old} → {next}";
        var span = Open(name, parent, began, subject)?.SetTag("machine", machine).SetTag("state.old", old).SetTag("state.new", next)
            .SetTag("reason", reason).SetTag("detail", detail);
        return Close(span, subject.Channel, subject.Interface.IsNone ? name : $"{name} on {subject.Interface.Brief}");
    }

    /// <summary>The transitions of facts that the MPU has worked out from others.</summary>
    public Origin? Derived(Item? earlier, Change change, Cause cause)
    {
        if (!cause.IsTraced || States.Between(earlier, change) is not { } transition) return null;
        if (cause.For(transition.Subject.Channel) is not { } parent || !AllowsEffect(transition.Machine)) return null;
        var origin = Transition(transition, parent, parent.What, Now);
        Notes?.Leave(change.Item, origin);
        return origin;
    }

    /// <summary>A span for each origin whose orders have been carried out.</summary>
    public void Carried(string name, IEnumerable<Change> orders, Cause cause, DateTimeOffset? began = null)
    {
        if (!cause.IsTraced) return;
        foreach (var some in orders.GroupBy(order => cause.For(Subject.ChannelOf(order.Item))))
        {
            if (some.Key is not { } parent || !AllowsEffect(name)) continue;
            var (first, count) = (some.First(), some.Count());
            var subject = count == 1 ? Subject.Of(first.Item) : new() { Channel = parent.Channel };
            var span = Open(name, parent, began ?? Now, subject)?.SetTag("changes", count);
            var origin = Close(span?.SetTag("detail", count == 1 ? States.Describe(first) : null), parent.Channel);
            foreach (var order in Notes is null ? [] : some.Take(Cause.MaxOrigins)) Notes?.Leave(order.Item, origin);
        }
    }

    /// <summary>A span in each trace that one write was for.</summary>
    public void Journaled(Cause cause, DateTimeOffset began, int bytes)
    {
        foreach (var parent in cause.Origins.DistinctBy(origin => origin.Span.TraceId).Where(_ => AllowsEffect("journal")))
        {
            Close(Open("journaled", parent, began, new() { Channel = parent.Channel })?.SetTag("bytes", bytes));
        }
    }
}
