using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>
/// Where the last packets went of channels that are moving to their source's tree. The first packets to come by that tree are held,
/// and many of them have by then come by the shared tree too.
/// </summary>
internal sealed class RecentCopies
{
    private const int Capacity = 8192;

    /// <summary>A source may send the same bytes again, and after this long that is a new packet.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(1);

    private readonly Dictionary<int, (ForwardingOrder By, Instant At)> seen = [];
    private readonly Queue<int> order = new();

    public void Add(DataFrame frame, ForwardingOrder by, Instant now)
    {
        var fingerprint = frame.Fingerprint;
        if (!seen.ContainsKey(fingerprint)) order.Enqueue(fingerprint);
        seen[fingerprint] = (by, now);
        if (order.Count > Capacity) seen.Remove(order.Dequeue());
    }

    /// <summary>The interfaces that have had this packet, from a copy that came in by another.</summary>
    public ValueList<InterfaceName> Served(DataFrame frame, InterfaceName incoming, Instant now) =>
        seen.Count > 0 && seen.TryGetValue(frame.Fingerprint, out var copy) && now - copy.At < Memory
            && copy.By.Incoming != incoming && copy.By.Channel == frame.Channel
            ? copy.By.Outgoing
            : [];
}
