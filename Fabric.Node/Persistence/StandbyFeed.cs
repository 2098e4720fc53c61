using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Persistence;

/// <summary>The active MPU's end of replication: a copy of the stored facts, then every change since, at the standby's pace.</summary>
internal sealed class StandbyFeed
{
    private const int Window = 64;

    /// <summary>A standby that falls this many messages behind starts again from a new copy.</summary>
    private const int MaxBacklog = 1 << 16;

    private readonly Queue<(ICardMessage Message, long Position)> backlog;
    private readonly Queue<long> unconfirmed = new();

    public StandbyFeed(Session session, FactBatch[] copy, long position)
    {
        Session = session;
        backlog = new(copy.SelectMany(batch =>
            Parcel.Split(batch.Changes).Select(parcel => ((ICardMessage)new Copy(batch.Instance, parcel), 0L))));
        backlog.Enqueue((new CopyEnd(), position));
        Send();
    }

    public Session Session { get; }

    public bool IsInStep { get; private set; }

    public bool IsTooFarBehind => backlog.Count > MaxBacklog;

    /// <summary>The last position that the standby has.</summary>
    public long Confirmed { get; private set; }

    public void Add(FactBatch batch, long position, Cause cause)
    {
        // A report and its cursor fit one message, so that the standby gets both or neither.
        var parts = batch.Changes.Chunk(2 * Parcel.MaxChanges).ToList();
        foreach (var part in parts) backlog.Enqueue((new Replicate(batch.Instance, new(part, cause)), part == parts[^1] ? position : 0));
        Send();
    }

    /// <summary>Asks the standby to take over, once it has all that went before.</summary>
    public void HandOver()
    {
        backlog.Enqueue((new TakeOver(), 0));
        Send();
    }

    /// <summary>The standby answers each message with an <see cref="Echo"/>.</summary>
    public void OnEcho()
    {
        if (unconfirmed.TryDequeue(out var position)) Confirmed = Math.Max(Confirmed, position);
        Send();
    }

    private void Send()
    {
        while (unconfirmed.Count < Window && backlog.TryDequeue(out var next))
        {
            Session.Send(next.Message);
            unconfirmed.Enqueue(next.Position);
        }

        if (IsInStep || backlog.Count > 0) return;
        IsInStep = true;
        Session.Send(new InStep());
    }
}
