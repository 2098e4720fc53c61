using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Wiring;

/// <summary>Every stream of a run, and what has become of its packets.</summary>
internal sealed class Ledger
{
    private readonly List<DataStream> streams = [];
    private readonly Dictionary<Address, List<DataStream>> byGroup = [];

    public IReadOnlyList<DataStream> Streams => streams;

    public IReadOnlyList<DataStream> StreamsTo(Address group) => byGroup.GetValueOrDefault(group) ?? [];

    public DataStream? Find(LabHost sender, Address group) => StreamsTo(group).FirstOrDefault(stream => stream.Sender.Name == sender.Name);

    public DataStream Open(LabHost sender, Address group)
    {
        if (Find(sender, group) is { } known) return known;
        var stream = new DataStream(streams.Count, sender, group);
        streams.Add(stream);
        byGroup[group] = [.. StreamsTo(group), stream];
        return stream;
    }

    public void Mark() => streams.ForEach(stream => stream.Marked = stream.Sent);

    /// <summary>A frame has reached a host's wire.</summary>
    public void Hear(string host, byte[] frame, Datagram packet, TimeSpan now)
    {
        if (DataPacket.Read(packet) is not var (id, number) || (uint)id >= streams.Count) return;
        var stream = streams[id];
        if (packet.Destination != stream.Group || (uint)number >= stream.Sent) return;
        stream.At(host).Add(number, packet.Source == stream.Channel.Source && DataPacket.IsSound(frame, packet), now);
    }
}
