using System.Diagnostics;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>
/// An MPU's way to being active as one trace, read from what its root knows at each moment. It runs from the news that the active MPU
/// is lost, or the request to take over, until each line card in reach obeys the new epoch. Its length is also a metric.
/// </summary>
internal sealed class SwitchoverTrace(CardContext card)
{
    private readonly HashSet<CardId> obeying = [];
    private bool hasSeenActive;
    private DateTimeOffset? lostAt;
    private DateTimeOffset began;
    private DateTimeOffset phaseBegan;
    private Stage stage;
    private Activity? root;
    private Origin? origin;
    private double seconds = double.NaN;

    private enum Stage
    {
        Following,
        Promoting,
        Gathering,
        Done,
    }

    /// <summary>How long the last one took; null if this process has made none. Any thread may read it.</summary>
    public double? Seconds => Volatile.Read(ref seconds) is var last && double.IsNaN(last) ? null : last;

    public Origin? Origin => origin;

    public void Review(bool hasClaimed, CardState state, long epoch, IEnumerable<Greeting> others)
    {
        if (card is { Tracer: null, Gauges: null } || (hasClaimed && stage is Stage.Done)) return;
        var isOtherActive = others.Any(other => other.State is CardState.Active);
        if (!hasClaimed)
        {
            if (stage is Stage.Promoting or Stage.Gathering)
                End(root?.SetStatus(ActivityStatusCode.Error, "another MPU has a newer epoch"));
            (stage, origin, hasSeenActive) = (Stage.Following, null, hasSeenActive || isOtherActive);
            lostAt = isOtherActive || !hasSeenActive ? null : lostAt ?? card.Time.GetUtcNow();
            return;
        }

        if (stage is Stage.Following) Begin(isAskedFor: isOtherActive && lostAt is null);
        if (stage is Stage.Promoting && state is CardState.Active)
        {
            root?.SetTag("epoch", epoch);
            Phase("promotion", "the stored facts become the active MPU's");
            (stage, phaseBegan) = (Stage.Gathering, card.Time.GetUtcNow());
        }

        if (stage is not Stage.Gathering) return;
        var lineCards = others.Where(other => other.Card.Role is CardRole.LineCard).ToList();
        foreach (var other in lineCards.Where(other => other.State is CardState.Up && other.Epoch == epoch && obeying.Add(other.Card)))
        {
            Phase($"{other.Card} obeys", "it has heard of the new epoch, and said so");
        }

        if (!lineCards.TrueForAll(other => obeying.Contains(other.Card))) return;
        if (hasSeenActive) Volatile.Write(ref seconds, (card.Time.GetUtcNow() - began).TotalSeconds);
        End(root);
    }

    private void Begin(bool isAskedFor)
    {
        var (now, tracer) = (card.Time.GetUtcNow(), card.Tracer);
        var reason = isAskedFor ? "the switchover command" : hasSeenActive ? "the active MPU was lost" : "no MPU was active";
        (stage, began, phaseBegan) = (Stage.Promoting, lostAt ?? now, lostAt ?? now);
        obeying.Clear();
        root = tracer?.Open(hasSeenActive ? "switchover" : "startup", null, began)?.SetTag("reason", reason);
        origin = root is null ? null : new(root.Context, default, root.OperationName);
        tracer?.Switchover = origin;
        if (hasSeenActive && !isAskedFor) Phase("election", "waiting for a line card to say that it has lost the active MPU too");
        (phaseBegan, lostAt) = (now, null);
    }

    private void Phase(string name, string detail)
    {
        if (origin is not null) card.Tracer?.Close(card.Tracer.Open(name, origin, phaseBegan)?.SetTag("detail", detail));
    }

    private void End(Activity? span)
    {
        card.Tracer?.Close(span);
        (stage, root) = (Stage.Done, null);
    }
}
