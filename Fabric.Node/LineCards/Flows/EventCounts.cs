using Fabric.Dataplane.Table;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>One card's forwarding events, for each family, since its process started or they were reset.</summary>
internal sealed class EventCounts(IEntryTable forwarder)
{
    private static readonly ForwardingEvent[] Kinds = Enum.GetValues<ForwardingEvent>();

    private readonly PerFamily<long[]> counts = new(new long[Kinds.Length], new long[Kinds.Length]);

    public void Add(EntryKey key, ForwardingEvent kind, int count = 1) => counts[key.Channel.Family][(int)kind] += count;

    /// <summary>The forwarder's counters never go back, so what they stand at now is taken off from here on.</summary>
    public void Reset(Family family)
    {
        foreach (var kind in Kinds) counts[family][(int)kind] = -OfForwarder(kind);
    }

    public IEnumerable<Reading> Read(int slot) => Families.Both.Select(family => new EventReading(
        slot, family, [.. Kinds.Select(kind => counts[family][(int)kind] + OfForwarder(kind))], PuntLimit.Of(PuntClass.Miss).PerSecond));

    private long OfForwarder(ForwardingEvent kind) => kind switch
    {
        ForwardingEvent.TtlExpired => forwarder.Dropped(ForwarderDrop.TtlExpired),
        ForwardingEvent.TooBig => forwarder.Dropped(ForwarderDrop.TooBig),
        _ => 0,
    };
}
