using Fabric.Dataplane.Table;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards.Flows;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Mtrace;

namespace Fabric.Node.Mtrace;

/// <summary>
/// Asks a line card to fill in <see cref="TrafficReading"/>s, and the <see cref="EntryReading"/>s of those entries that it has.
/// It answers with one <see cref="Measured"/>.
/// </summary>
internal sealed record CountTraffic(Parcel Questions) : ICardMessage
{
    public Measured AnswerFrom(IEntryTable forwarder, EntryMeter meter)
    {
        var questions = Questions.Changes.Select(each => each.Item).ToList();
        var keys = questions.OfType<EntryReading>().Select(each => new EntryKey(each.Entry.Incoming, each.Entry.Channel));
        Reading[] answers =
        [
            .. questions.OfType<TrafficReading>().Select(hop => Count(hop, forwarder, meter)),
            .. meter.Read(keys),
        ];
        return new(new([.. answers.Select(answer => new Change(answer))]), IsLast: true);
    }

    /// <summary>The entry is the one that the forwarder would find for a packet: the channel's own, or else its group's.</summary>
    private static TrafficReading Count(TrafficReading hop, IEntryTable forwarder, EntryMeter meter)
    {
        EntryKey[] keys = [new(hop.Incoming, hop.Channel), new(hop.Incoming, Channel.Shared(hop.Channel.Group))];
        var found = Array.FindIndex(keys, key => forwarder.Find(key) is not null);
        return hop with
        {
            Received = forwarder.TrafficOf(hop.Incoming).Received,
            Sent = forwarder.TrafficOf(hop.Outgoing).Sent,
            Matched = found < 0 ? null : meter.PacketsOf(keys[found]),
            IsShared = found >= 0 && keys[found].Channel.Source.IsAny,
        };
    }
}
