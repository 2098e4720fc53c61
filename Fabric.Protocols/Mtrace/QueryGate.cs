using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Mtrace.Wire;

namespace Fabric.Protocols.Mtrace;

/// <summary>Which Queries and Requests the router as a whole answers: no Query twice (RFC 8487, 4.1.1), and only so many (9.5).</summary>
internal sealed class QueryGate
{
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(1);

    private readonly Allowance allowance = new(MtraceLimits.PerRouter);

    // The allowance bounds it.
    private readonly Queue<(Instant At, Address Client, int QueryId, Channel Channel)> recent = new();

    /// <summary>Null if the message is to be answered. Some clients take their ID from the clock, so the channel counts too.</summary>
    public Counter? Refusal(TraceMessage message, Instant now)
    {
        while (recent.TryPeek(out var oldest) && (now - oldest.At >= Memory || oldest.At > now)) recent.Dequeue();
        var (isQuery, key) = (message.Kind is TraceKind.Query, (message.Client, message.QueryId, message.Channel));
        if (isQuery && recent.Any(seen => (seen.Client, seen.QueryId, seen.Channel) == key)) return Counter.Duplicate;
        if (!allowance.Take(now)) return Counter.RateLimited;
        if (isQuery) recent.Enqueue((now, message.Client, message.QueryId, message.Channel));
        return null;
    }
}
