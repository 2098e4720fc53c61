using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp.Peering;

/// <summary>One connection with a peer, from OpenSent on: its state, its two timers and what its Opens agreed (RFC 4271, 8.2.2).</summary>
internal sealed class Conversation(Connection connection, SessionContext context, long[] sent)
{
    /// <summary>The "large value" of the hold timer before the peer's Open.</summary>
    private static readonly TimeSpan OpenPatience = TimeSpan.FromMinutes(4);

    public Connection Connection => connection;

    public BgpState State { get; set; } = BgpState.OpenSent;

    /// <summary>Null in OpenSent.</summary>
    public SessionTerms? Terms { get; private set; }

    public Instant HoldsUntil { get; private set; } = context.Now + OpenPatience;

    public Instant KeepaliveAt { get; private set; } = Instant.Never;

    private BgpPeerOrder Order => (BgpPeerOrder)context.Order;

    /// <summary>The hold time that this end's Open offered, whatever has been configured since.</summary>
    private BgpTimers Offered { get; } = ((BgpPeerOrder)context.Order).Timers;

    public void SendOpen() =>
        Send(new Open(Order.LocalAs, Offered.Hold, Order.Id, [.. Order.Families.Select(each => each.Family)]).ToBytes());

    public void Send(ReadOnlySpan<byte> message)
    {
        var type = BgpMessage.TypeOf(message);
        sent[(int)type - 1]++;
        connection.Send(message);
        if (type is not (MessageType.Keepalive or MessageType.Update) || Terms is not { Timers.Keepalive: > 0 and var seconds }) return;

        // Jittered as in RFC 4271, 10, but never more often than once a second.
        KeepaliveAt = context.Now + TimeSpan.FromSeconds(Math.Max(1, seconds * (1 - context.Random.NextDouble() / 4)));
    }

    public void OnHeard() =>
        HoldsUntil = Terms is { Timers.Hold: > 0 and var hold } ? context.Now + TimeSpan.FromSeconds(hold) : Instant.Never;

    /// <summary>Why the peer's Open is refused (RFC 4271, 6.2; RFC 6286, 2.2); null if its terms now hold.</summary>
    public Fault? Negotiate(Open open)
    {
        var offered = Order.Families.Select(each => each.Family).ToList();
        ValueList<BgpFamily> families = [.. offered.Intersect(open.Families)];
        if (open.As != Order.RemoteAs) return new(BgpError.BadPeerAs, $"it is in AS {open.As}, and not in AS {Order.RemoteAs}");
        if (open.Id == Order.Id && !Order.IsExternal) return new(BgpError.BadIdentifier, $"its identifier {open.Id} is this router's");
        if (families is []) return new(BgpError.UnsupportedCapability, "it has none of the enabled families", new(Open.Offering(offered)));

        var (hold, ends) = (Math.Min(open.HoldTime, Offered.Hold), connection.Ends);
        Terms = new(
            open.Id, new(Math.Min(Offered.Keepalive, hold / 3), hold), families, open.HasFourByteAs, open.HasRefresh,
            ends.Local, ends.LocalPort, ends.RemotePort);
        return null;
    }
}
