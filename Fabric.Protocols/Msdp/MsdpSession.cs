using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>
/// MSDP (RFC 3618) with one peer, on the steward. All that the peer announces is a <see cref="HeardSaFact"/>. On the MPU,
/// <see cref="SaImport"/> picks those that are cached, and <see cref="MsdpRules"/> has each entry give an <see cref="SaOrder"/>
/// for the peers that are to hear of it. Encapsulated packets never leave this card: they wait here for those orders.
/// </summary>
internal sealed class MsdpSession(SessionContext session) : ISessionMachine
{
    public const int MaxPacketsPerSecond = 1000;

    private const int TtlOffset = 8;

    private readonly MsdpConnection link = new(session);
    private readonly HeardSas heard = new(session);
    private readonly SaAdvertiser advertiser = new(session);
    private readonly WaitingPackets waiting = new();
    private MsdpPeerOrder order = (MsdpPeerOrder)session.Order;
    private (long Second, int Count) packets;
    private bool isOverLimit;

    public Instant Deadline => Instant.Min(
        Instant.Min(link.Deadline, link.HasRoom ? advertiser.Deadline : Instant.Never), Instant.Min(heard.Deadline, waiting.Deadline));

    public Reading Reading => link.Reading;

    public void Obey(Change change)
    {
        advertiser.Obey(change);
        switch (change)
        {
            case (MsdpPeerOrder next, _):
                if (next.IsShutdown || next.Caches != order.Caches) heard.Forget(_ => true);
                order = next;
                heard.Trim();
                link.Reconfigure();
                break;
            case (SaOrder sa, false):
                waiting.Offer(sa.Channel, TryPassOn);
                break;
            case (SaDeliveryOrder delivery, false):
                waiting.Offer(delivery.Channel, TryPassOn);
                break;
            case (ResetMsdp { Part: MsdpPart.Cache } reset, _):
                heard.Forget(reset.Groups.Contains);
                break;
            case (ResetMsdp reset, _):
                if (reset.Part is MsdpPart.Session) link.Reset();
                link.ClearCounts();
                break;
        }
    }

    public void OnOpened(Connection connection)
    {
        link.OnOpened(connection);
        advertiser.Restart();
        isOverLimit = false;
    }

    public void OnMessage(Connection connection, ReadOnlySpan<byte> message)
    {
        var (parsed, fault) = MsdpMessage.Parse(message);
        if (parsed is not null) link.OnHeard(parsed);
        switch (parsed)
        {
            case null:
                link.DiscardIn();
                link.Drop($"Malformed message of type {message[0]}: {fault}");
                break;
            case SourceActive sa:
                OnSourceActive(sa);
                break;
            case SaRequest request:
                Answer(request.Group);
                break;
            case { Type: not MsdpType.KeepAlive }:
                link.DiscardIn();
                break;
        }
    }

    public void OnPacket(CarriedPacket packet)
    {
        if (!TryPassOn(packet)) waiting.Add(packet, session.Now);
    }

    public void OnClosed(Connection connection, string reason) => link.Drop(char.ToUpperInvariant(reason[0]) + reason[1..]);

    public void Tick()
    {
        heard.Tick();
        waiting.Tick(session.Now);
        while (link.HasRoom && advertiser.Take() is { Count: > 0 } messages) messages.ForEach(link.Send);
        link.Tick();
    }

    public void Stop() => link.Drop("The peer was removed");

    private void OnSourceActive(SourceActive sa)
    {
        var (lifetime, isWhole, isTaken) = (order.Caches ? HeardSas.Lifetime : HeardSas.UncachedLifetime, true, false);
        for (var i = 0; i < sa.Entries.Count; i++)
        {
            var channel = sa.Entries[i];
            var isSound = sa.Rp.IsUnicast && channel is { Source.IsUnicast: true, Group.IsRoutableGroup: true };
            isTaken = isSound && heard.Hear(channel, sa.Rp, sa.Data.Count > 0 && i == sa.Entries.Count - 1, lifetime);
            isWhole &= isTaken;
            if (isTaken || !isSound || isOverLimit) continue;
            session.Log($"it has announced {order.Limit} sources, and further ones are dropped");
            isOverLimit = true;
        }

        if (isTaken && sa.Data.Count > 0)
        {
            var second = session.Now.Milliseconds / 1000;
            packets = (second, packets.Second == second ? packets.Count + 1 : 1);
            if (packets.Count <= MaxPacketsPerSecond) session.Relayed.Add(new(Protocol.Msdp, order.Peer, sa.Entries[^1], [.. sa.Data]));
            else isWhole = false;
        }

        if (!isWhole) link.DiscardIn();
    }

    /// <summary>What there is no room for goes with the next periodic SAs.</summary>
    private void Answer(Address group)
    {
        using var responses = advertiser.Answer(group).GetEnumerator();
        while (link.HasRoom)
        {
            if (!responses.MoveNext()) return;
            link.Send(responses.Current);
        }

        link.DiscardOut();
    }

    /// <summary>
    /// A packet goes where its SA goes: this peer's down the shared tree, and any other to this peer. False if it must wait.
    /// </summary>
    private bool TryPassOn(CarriedPacket packet)
    {
        var frame = DataFrame.Around(packet.Bytes, packet.Channel.Group);
        if (packet.From == order.Peer)
        {
            if (session.Orders.Find(SaKey.Of(ItemKind.SaDelivery, order.Peer, packet.Channel)) is null) return false;
            session.Delivered.Add(frame);
            return true;
        }

        if (order.MinimumTtl is not { } least || packet.Bytes[TtlOffset] < least || !link.IsEstablished) return true;
        if (advertiser.Find(packet.Channel) is not { } sa || sa.From != packet.From) return false;
        if (link.HasRoom && new DataFrame(frame).Routed() is { Length: <= SourceActive.MaxData } routed)
        {
            link.Send(new SourceActive(sa.Rp, [sa.Channel], new(routed)));
            advertiser.OnSent(sa.Channel);
        }
        else
        {
            link.DiscardOut();
        }

        return true;
    }
}
