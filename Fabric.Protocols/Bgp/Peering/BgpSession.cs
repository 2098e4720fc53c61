using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp.Peering;

/// <summary>
/// The state machine of one peer (RFC 4271, 8), on the line card. It both connects and listens, and keeps one of the connections.
/// The wait before it connects again doubles from a second up to the connect-retry time, which damps a flapping peer.
/// That of a dynamic peer only answers.
/// </summary>
internal sealed class BgpSession : ISessionMachine
{
    private const int MaxHistory = 10;
    private const int MessageTypes = (int)MessageType.RouteRefresh;

    private readonly SessionContext context;
    private readonly List<Conversation> conversations = [];
    private readonly long[] received = new long[MessageTypes], sent = new long[MessageTypes];
    private BgpPeerOrder order;
    private Connection? attempt;
    private RouteExchange? routes;
    private Instant connectAt;
    private int failures;
    private Instant since;
    private ValueList<(Instant At, string Event)> history;

    // A peer that has passed its route limit would only do so again, so it waits for a reset or for another limit.
    private bool isOverLimit;

    public BgpSession(SessionContext context)
    {
        (this.context, order, since, connectAt) = (context, (BgpPeerOrder)context.Order, context.Now, context.Now);
        if (context.Facts.Find(BgpSessionFact.KeyOf(order.Peer)) is BgpSessionFact earlier)
        {
            history = earlier.History;
            if (earlier.State is BgpState.Established) Note("Down: the line card or its actor was restarted");
        }

        WithdrawRoutes();
    }

    public Instant Deadline => conversations.Aggregate(
        !SeeksPeer || conversations.Count > 0 ? Instant.Never : connectAt,
        (soonest, each) => Instant.Min(soonest, Instant.Min(each.HoldsUntil, each.KeepaliveAt)));

    public Reading Reading => new BgpReading(order.Peer, [.. received], [.. sent], routes?.Owed ?? 0, routes?.Flawed ?? 0);

    private bool IsIdle => order.Hindrance is not "" || isOverLimit;

    private bool SeeksPeer => !IsIdle && !order.IsDynamic;

    private Conversation? Established => conversations.Find(each => each.State is BgpState.Established);

    public void Obey(Change change)
    {
        switch (change.Item)
        {
            case BgpRouteOrder route:
                routes?.Owe(route.Nlri);
                break;
            case BgpPeerOrder next:
                (var before, order) = (order, next);
                isOverLimit &= next.Families == before.Families;
                var why = next.Hindrance is "" ? "its settings changed" : next.Hindrance;
                if (why is BgpPeerOrder.Ignored) Restart(new(BgpError.AdministrativeShutdown, why));
                else if (!next.Continues(before)) Restart(new(BgpError.ConfigurationChange, why));
                else if (routes?.Excess() is { } excess) Fail(Established!, excess);
                break;
            case ResetBgp { Kind: ResetKind.Session }:
                Restart(new(BgpError.AdministrativeReset, "it was reset"));
                break;
            case ResetBgp { Kind: ResetKind.Export } refresh:
                routes?.OweAll(refresh.Family);
                break;
            case ResetBgp refresh when Established is { Terms.HasRefresh: true } up && up.Terms.Families.Contains(refresh.Family):
                up.Send(RouteRefresh.For(refresh.Family));
                break;
        }
    }

    public void OnOpened(Connection connection)
    {
        if (connection == attempt) attempt = null;
        if (IsIdle)
        {
            connection.Close();
            return;
        }

        conversations.Add(new(connection, context, sent));
        conversations[^1].SendOpen();
    }

    public void OnMessage(Connection connection, ReadOnlySpan<byte> bytes)
    {
        if (conversations.Find(each => each.Connection == connection) is not { } from) return;
        if ((int)BgpMessage.TypeOf(bytes) is >= 1 and <= MessageTypes and var type) received[type - 1]++;
        switch (BgpMessage.Parse(bytes, new(from.Terms?.HasFourByteAs ?? true, order.IsExternal)), from.State)
        {
            case (Fault fault, _):
                Fail(from, fault);
                break;
            case (Notification notification, _):
                End(from, $"received Notification {notification.Text}", notification.Error is BgpError.ConnectionCollision);
                break;
            case (Open open, BgpState.OpenSent):
                OnOpen(from, open);
                break;
            case (Keepalive, BgpState.OpenConfirm):
                Establish(from);
                break;
            case (Keepalive, BgpState.Established):
                from.OnHeard();
                break;
            case (Update update, BgpState.Established):
                from.OnHeard();
                if (routes!.Receive(update) is { } refusal) Fail(from, refusal);
                break;
            case (RouteRefresh refresh, BgpState.Established):
                if (refresh.Family is { } family) routes!.OweAll(family);
                break;
            default:
                var error = BgpError.UnexpectedInOpenSent + (ushort)(from.State - BgpState.OpenSent);
                Fail(from, new(error, $"a message of type {BgpMessage.TypeOf(bytes)} came in {from.State}"));
                break;
        }
    }

    public void OnClosed(Connection connection, string reason)
    {
        if (conversations.Find(each => each.Connection == connection) is { } ended) End(ended, reason, isRoutine: ended.Terms is null);
        if (connection != attempt) return;
        attempt = null;
        BackOff();
    }

    public void Tick()
    {
        foreach (var each in conversations.ToArray())
        {
            if (context.Now >= each.HoldsUntil) Fail(each, new(BgpError.HoldTimerExpired, "it has been silent for the hold time"));
            else if (context.Now >= each.KeepaliveAt) each.Send(Keepalive.Bytes.Span);
        }

        context.Listening = SeeksPeer ? order.Endpoint : null;
        if (SeeksPeer && conversations is [] && context.Now >= connectAt)
        {
            attempt?.Close();
            (attempt, connectAt) = (context.Connect(order.Endpoint), Jittered(order.ConnectRetry));
        }

        routes?.SendOwed();
        var state = conversations.Count > 0 ? conversations.Max(each => each.State)
            : IsIdle ? BgpState.Idle
            : attempt is null ? BgpState.Active
            : BgpState.Connect;
        context.Publish(new BgpSessionFact(order.Peer, state, since, history) { Terms = Established?.Terms });
    }

    public void Stop() => Restart(new(BgpError.PeerRemoved, "the peer was removed"));

    private void OnOpen(Conversation from, Open open)
    {
        if (from.Negotiate(open) is { } refusal)
        {
            Fail(from, refusal);
            return;
        }

        // RFC 4271, 6.8: of two connections, the one that the higher identifier opened stays. RFC 6286, 2.3 breaks a tie.
        var keepsOutgoing = (order.Id, order.LocalAs).CompareTo((open.Id, open.As)) > 0;
        var rivals = conversations.FindAll(other => other != from);
        var loses = Established is not null
            || from.Connection.IsOutgoing != keepsOutgoing && rivals.Exists(other => other.Connection.IsOutgoing == keepsOutgoing);
        foreach (var loser in loses ? [from] : rivals) Fail(loser, new(BgpError.ConnectionCollision, "another connection is kept"));
        if (loses) return;

        GiveUpAttempt();
        from.State = BgpState.OpenConfirm;
        from.OnHeard();
        from.Send(Keepalive.Bytes.Span);
    }

    private void Establish(Conversation conversation)
    {
        (conversation.State, since) = (BgpState.Established, context.Now);
        conversation.OnHeard();
        routes = new(context, conversation);
        Note("Up");
    }

    private void Restart(Fault cause)
    {
        foreach (var each in conversations.ToArray()) Fail(each, cause);
        GiveUpAttempt();
        (failures, isOverLimit) = (0, false);
        connectAt = Instant.Min(connectAt, Jittered(1));
    }

    private void Fail(Conversation conversation, Fault fault)
    {
        var notification = new Notification(fault.Error, fault.Data);
        conversation.Send(notification.ToBytes());
        isOverLimit |= fault.Error is BgpError.TooManyRoutes;
        End(conversation, $"sent Notification {notification.Text}: {fault.Reason}", fault.Error is BgpError.ConnectionCollision);
    }

    private void End(Conversation conversation, string reason, bool isRoutine)
    {
        conversation.Connection.Close();
        conversations.Remove(conversation);
        if (conversation.State is BgpState.Established)
        {
            if (context.Now - since > TimeSpan.FromSeconds(order.ConnectRetry)) failures = 0;
            (routes, since) = (null, context.Now);
            WithdrawRoutes();
            Note($"Down: {reason}");
        }
        else if (!isRoutine && $"Failed: {reason}" is var text && (history is [] || history[^1].Event != text))
        {
            Note(text);
        }

        if (conversations is [] && attempt is null) BackOff();
    }

    private void GiveUpAttempt()
    {
        attempt?.Close();
        attempt = null;
    }

    private void BackOff() => connectAt = Jittered(Math.Min(order.ConnectRetry, 1 << (failures = Math.Min(failures + 1, 17)) - 1));

    private Instant Jittered(int seconds) => context.Now + TimeSpan.FromSeconds(seconds * (1 - context.Random.NextDouble() / 4));

    private void WithdrawRoutes()
    {
        foreach (var path in context.Facts.OfType<BgpPathFact>().ToList()) context.Withdraw(path.Key);
    }

    private void Note(string text)
    {
        history = [.. history.TakeLast(MaxHistory - 1), (context.Now, text)];
        context.Log(text);
    }
}
