using Akka.Actor;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Traces;

namespace Fabric.Node.Instances;

/// <summary>
/// The active MPU's end of the session with one line card. Besides reports and orders, it runs the resynchronization that every
/// session begins with: all orders are given again, a shard at a time behind new work, and then the card sweeps away the rest.
/// </summary>
internal sealed class CardSession(Session session, int slot, long incarnation, Shards shards)
{
    private List<Change> orders = [];
    private Cause cause;
    private long received;
    private long storing;
    private long stored;
    private Phase phase;
    private Queue<IActorRef>? unasked;

    private enum Phase
    {
        Resending,
        Waiting,
        Settling,
        Swept,
    }

    public Session Session => session;

    public int Slot => slot;

    public long Incarnation => incarnation;

    /// <summary>Whether the card has told all that happened before this session.</summary>
    public bool IsCaughtUp { get; private set; }

    /// <summary>The first report of a session is stored whatever it holds, for the sake of its cursor.</summary>
    public bool HasCursor => storing > 0;

    /// <summary>Whether the card, or the process before it, may have acted as the steward while another was.</summary>
    public bool MayHaveUsurped { get; set; }

    public long Received => received;

    public ResyncTrace? Trace { get; init; }

    public void Order(Change change, Cause why)
    {
        orders.Add(change);
        cause = cause.And(why);
    }

    public void Flush()
    {
        if (orders.Count == 0) return;
        foreach (var parcel in Parcel.Split(orders, cause)) session.Send(new Orders(parcel));
        (orders, cause) = ([], default);
    }

    public void OnReport(Report report, bool isBeingStored)
    {
        (received, IsCaughtUp) = (report.Sequence, IsCaughtUp || report.IsCaughtUp);
        if (isBeingStored) storing = received;
        else if (stored == storing) session.Send(new Safe(received, stored));
    }

    public void OnStored(long sequence)
    {
        stored = sequence;
        session.Send(new Safe(stored == storing ? received : stored, stored));
    }

    /// <summary>A shard has settled. If it had orders to give, the next waits until the card has taken them.</summary>
    public void OnSettled(bool gaveOrders)
    {
        Flush();
        if (gaveOrders) session.Send(new Echo());
        else AskNextShard();
    }

    public void AskNextShard()
    {
        // An order that the card has missed, as for a join that another card reported a moment ago, is most likely among the newest.
        if ((unasked ??= new(shards.NewestFirst)).TryDequeue(out var shard))
        {
            shard.Tell(new Settle(session.Id, WithItems: phase is Phase.Resending));
            return;
        }

        if (phase is Phase.Settling) session.Send(new Sweep());
        if (phase is Phase.Settling) Trace?.OnSwept();
        else Trace?.OnResent();
        (phase, unasked) = (phase + 1, null);
    }

    /// <summary>The facts are complete. Once every shard has derived what follows from them, the card may sweep.</summary>
    public void AllowSweep()
    {
        if (phase is not Phase.Waiting) return;
        phase = Phase.Settling;
        Trace?.OnSweepAllowed();
        AskNextShard();
    }
}
