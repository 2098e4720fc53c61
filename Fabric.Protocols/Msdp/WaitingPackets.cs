using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>Packets that have come before the MPU has judged their SA. The oldest go when there are too many.</summary>
internal sealed class WaitingPackets
{
    public const int Limit = 256;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly List<(CarriedPacket Packet, Instant Due)> waiting = [];

    public Instant Deadline => waiting is [var oldest, ..] ? oldest.Due : Instant.Never;

    public void Add(CarriedPacket packet, Instant now)
    {
        if (waiting.Count == Limit) waiting.RemoveAt(0);
        waiting.Add((packet, now + Patience));
    }

    /// <summary>Offers a channel's packets again, and forgets those that are taken.</summary>
    public void Offer(Channel channel, Func<CarriedPacket, bool> take) =>
        waiting.RemoveAll(each => each.Packet.Channel == channel && take(each.Packet));

    public void Tick(Instant now) => waiting.RemoveAll(each => each.Due <= now);
}
