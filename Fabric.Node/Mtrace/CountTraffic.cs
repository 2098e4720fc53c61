using Fabric.Dataplane.Table;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards.Flows;
using Fabric.Protocols.Mtrace;

namespace Fabric.Node.Mtrace;

/// <summary>Asks a line card to fill in <see cref="TrafficReading"/>s. It answers with one <see cref="Measured"/>.</summary>
internal sealed record CountTraffic(Parcel Questions) : ICardMessage
{
    public Measured AnswerFrom(IEntryTable forwarder, EntryMeter meter) =>
        new(new([.. Questions.Changes.Select(each => new Change(Count((TrafficReading)each.Item, forwarder, meter)))]), IsLast: true);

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
