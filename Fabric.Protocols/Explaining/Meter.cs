using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Explaining;

/// <summary>What matched one of the forwarders' entries while it was watched, and before that.</summary>
internal sealed record Traffic(Channel Channel, IReadOnlyList<InterfaceName> Outgoing, long Packets, long Bytes, long Copies, long Earlier);

/// <summary>What the line cards counted between a survey's two samples.</summary>
internal sealed class Meter(IReadOnlyList<Sample> samples)
{
    private readonly Sample first = samples[0], last = samples[^1];

    public TimeSpan Watched => last.At - first.At;

    /// <summary>Each card that answers tells its drops, whatever else it has.</summary>
    public bool HasAnswered(int slot) => last.Readings.OfType<CounterReading>().Any(reading => reading.Slot == slot);

    /// <summary>By the entry that a forwarder would find: the channel's own, or else its group's. Null if it has neither.</summary>
    public Traffic? At(InterfaceName? incoming, Channel channel) => Of(incoming, channel) ?? Of(incoming, Channel.Shared(channel.Group));

    public long RateOf(Traffic traffic) => (long)Math.Round(traffic.Packets / Math.Max(Watched.TotalSeconds, 0.001));

    /// <summary>Since the line cards started.</summary>
    public long Total(InterfaceName name, Protocol protocol, Counter counter) => Sum(last, name, protocol, counter);

    /// <summary>While it was watched. Without an interface it is a forwarder's drop, which is counted for all streams together.</summary>
    public long Rise(Counter counter, InterfaceName name = default, Protocol protocol = default) =>
        Sum(last, name, protocol, counter) - Sum(first, name, protocol, counter);

    private static long Sum(Sample sample, InterfaceName name, Protocol protocol, Counter counter) =>
        sample.Readings.OfType<CounterReading>()
            .Where(reading => (reading.Interface, reading.Protocol, reading.Counter) == (name, protocol, counter))
            .Sum(reading => reading.Value);

    private Traffic? Of(InterfaceName? incoming, Channel channel)
    {
        var cards = last.Readings.OfType<EntryReading>().Where(card => card.Entry.Incoming == incoming && card.Entry.Channel == channel)
            .ToList();
        return cards is [] ? null : new(
            channel, [.. cards.SelectMany(card => card.Entry.Outgoing).Distinct()],
            Gain(card => card.Packets), Gain(card => card.Bytes), Gain(card => card.Copies), cards.Sum(card => Before(card)?.Packets ?? 0));

        long Gain(Func<EntryReading, long> count) => cards.Sum(card => count(card) - (Before(card) is { } then ? count(then) : 0));
    }

    /// <summary>An entry that was made anew meanwhile counts from zero.</summary>
    private EntryReading? Before(EntryReading card) =>
        first.Readings.Find(card.Key) is EntryReading then && then.Packets <= card.Packets ? then : null;
}
