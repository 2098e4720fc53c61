using System.Buffers.Binary;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Recordings;

/// <summary>Counts what leaves each end for each group that is recorded. The network's gate guards it.</summary>
internal sealed class WireTap(Func<Address, bool> isRecorded)
{
    private const int VxlanPort = 4789, GreHeader = 4, VxlanHeaders = 8 + 8 + IpFrame.EthernetLength;

    private readonly Dictionary<(Address Group, End End), SortedDictionary<Message, long>> counts = [];

    public void See(End from, Datagram packet, Sighting[] sightings)
    {
        foreach (var (message, groups) in sightings.Where(each => each.Message is not (Message.Query or Message.PimBootstrap)))
        {
            // To the provider, what a multicast tunnel sends is the data of its own group.
            foreach (var group in groups) Add(group, from, message is Message.Gre ? Message.Data : message);
        }

        if (GroupInside(packet) is { } inner) Add(inner, from, Message.Data);
    }

    /// <summary>All since the last call, which was this long ago.</summary>
    public Dictionary<(Address Group, End End), Sent> Take(TimeSpan span)
    {
        var sent = counts.ToDictionary(each => each.Key, each => new Sent(
            Rate(each.Value, Message.Data), Rate(each.Value, Message.PimRegister),
            [.. each.Value.Keys.Where(message => message is not (Message.Data or Message.PimRegister)).Select(message => message.Word)]));
        counts.Clear();
        return sent;

        long Rate(SortedDictionary<Message, long> all, Message message) =>
            (long)Math.Ceiling(Math.Round(all.GetValueOrDefault(message) / span.TotalSeconds, 1));
    }

    /// <summary>The destination of the UDP packet that GRE or VXLAN carries.</summary>
    private static Address? GroupInside(Datagram packet)
    {
        var payload = packet.Payload.Span;
        var isVxlan = packet.Protocol is IpProtocol.Udp && payload.Length > VxlanHeaders
            && BinaryPrimitives.ReadUInt16BigEndian(payload[2..]) == VxlanPort;
        var inner = isVxlan ? payload[VxlanHeaders..] : packet.Protocol is IpProtocol.Gre && payload.Length > GreHeader
            ? payload[GreHeader..] : [];
        return inner.Length >= 20 && inner[0] >> 4 == 4 && inner[9] == (byte)IpProtocol.Udp ? Address.Read(inner[16..20])
            : inner.Length >= 40 && inner[0] >> 4 == 6 && inner[6] == (byte)IpProtocol.Udp ? Address.Read(inner[24..40])
            : null;
    }

    private void Add(Address group, End from, Message message)
    {
        if (!group.IsRoutableGroup || !isRecorded(group)) return;
        if (!counts.TryGetValue((group, from), out var all)) counts[(group, from)] = all = [];
        all[message] = all.GetValueOrDefault(message) + 1;
    }
}
