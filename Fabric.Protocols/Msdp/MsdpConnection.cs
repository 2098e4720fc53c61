using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>The connection state machine of RFC 3618, 11, with its three timers and its counters.</summary>
internal sealed class MsdpConnection
{
    /// <summary>
    /// A new address or route may not be in the kernel yet, so the first attempts come sooner than the retry timer has them.
    /// </summary>
    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(1);

    private readonly SessionContext session;
    private MsdpPeerOrder order;
    private MsdpSessionFact fact;
    private Connection? connection;
    private (Instant At, TimeSpan Pause) attempt;
    private Instant lastSent;
    private Instant lastHeard;

    public MsdpConnection(SessionContext session)
    {
        (this.session, order) = (session, (MsdpPeerOrder)session.Order);
        fact = session.Facts.Find(MsdpSessionFact.KeyOf(order.Peer)) as MsdpSessionFact ?? new(order.Peer, MsdpState.Disabled, session.Now);
        Counts = new(order.Peer, session.Now, MessageCounts.None, MessageCounts.None);
        Drop("The line card restarted");
    }

    public MsdpReading Counts { get; private set; }

    public MsdpReading Reading => Counts with
    {
        In = Counts.In with { QueuedBytes = connection?.Unread.Length ?? 0 },
        Out = Counts.Out with { QueuedBytes = connection?.Unsent.Length ?? 0 },
    };

    public bool IsEstablished => fact.State is MsdpState.Established;

    public bool HasRoom => connection is { HasRoom: true };

    public Instant Deadline => IsEstablished ? Instant.Min(lastHeard + order.Timers.Hold, lastSent + order.Timers.KeepAlive)
        : fact.State is MsdpState.Connect ? NextAttempt
        : Instant.Never;

    private Instant NextAttempt => attempt.At + (attempt.Pause < order.Timers.Retry ? attempt.Pause : order.Timers.Retry);

    /// <summary>The lower address connects, and the higher one listens.</summary>
    private MsdpState Idle => order.IsShutdown ? MsdpState.Shutdown
        : order is not { Endpoint: { } ends, IsReachable: true } ? MsdpState.Disabled
        : ends.Local < ends.Remote ? MsdpState.Connect
        : MsdpState.Listen;

    public void Reconfigure()
    {
        var before = order;
        order = (MsdpPeerOrder)session.Order;
        var hasMoved = order.Endpoint != before.Endpoint;
        if (hasMoved || order.IsReachable != before.IsReachable) attempt = default;
        if (hasMoved || !IsEstablished) Drop(order.IsShutdown ? "Shut down" : "The address or the password changed");
    }

    /// <summary>A peer that connects again has lost the connection that it had.</summary>
    public void OnOpened(Connection opened)
    {
        if (opened != connection) Drop("The peer connected again");
        (connection, lastHeard, attempt.Pause) = (opened, session.Now, TimeSpan.MaxValue);
        session.Publish(fact = fact with { State = MsdpState.Established, Since = session.Now });
        session.Log("established");
        Send(MsdpMessage.KeepAlive);
    }

    public void OnHeard(MsdpMessage message) => (lastHeard, Counts) = (session.Now, Counts with { In = Counts.In.After(message) });

    public void DiscardIn() => Counts = Counts with { In = Counts.In.AfterDiscard() };

    public void DiscardOut() => Counts = Counts with { Out = Counts.Out.AfterDiscard() };

    public void Send(MsdpMessage message)
    {
        connection?.Send(message.Write());
        (lastSent, Counts) = (session.Now, Counts with { Out = Counts.Out.After(message) });
    }

    public void Drop(string reason)
    {
        connection?.Close();
        connection = null;
        if (IsEstablished)
        {
            session.Log($"down: {reason}");
            fact = fact with { Since = session.Now, Resets = fact.Resets + 1, LastReason = reason };
        }

        session.Listening = order.Endpoint is { } ends && ends.Local > ends.Remote ? ends : null;
        session.Publish(fact = fact with { State = Idle });
    }

    public void Reset()
    {
        Drop("Reset by command");
        attempt = default;
    }

    public void ClearCounts() => Counts = new(order.Peer, session.Now, MessageCounts.None, MessageCounts.None);

    public void Tick()
    {
        if (IsEstablished && session.Now >= lastHeard + order.Timers.Hold)
        {
            Drop(connection?.Unread.Length > 0 ? "Hold timer expired with truncated message" : "Hold timer expired");
        }

        if (session.Now < Deadline) return;
        if (IsEstablished)
        {
            Send(MsdpMessage.KeepAlive);
        }
        else if (order.Endpoint is { } ends)
        {
            connection?.Close();
            connection = session.Connect(ends);
            attempt = (session.Now, attempt.Pause < order.Timers.Retry ? attempt.Pause * 2 + FirstRetry : TimeSpan.MaxValue);
        }
    }
}
