using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.CommandLine;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Persistence;

/// <summary>
/// Answered with a <see cref="Stored"/> of all an instance's facts, and then with one for each change that the active MPU sends.
/// </summary>
internal sealed record Load(string Instance);

internal sealed record Stored(Change[] Changes, bool IsActive);

/// <summary>
/// Stores changes on the active MPU. The receipt, if any, is sent back once they are journaled and on a standby that is in step.
/// </summary>
internal sealed record Keep(FactBatch Batch, object? Receipt = null, Cause Cause = default);

/// <summary>These are all the VPN instances there are. The active MPU's store removes the facts of any other.</summary>
internal sealed record Retain(IReadOnlySet<string> Vpns)
{
    public bool Drops(string instance) => VpnInstance.VpnOf(instance) is { } vpn && !Vpns.Contains(vpn);
}

/// <summary>Makes this the active MPU's store. Whoever has loaded from it is told, after the last change that it copied.</summary>
internal sealed record Lead;

/// <summary>Makes this a standby's store, which copies from that MPU; or from none.</summary>
internal sealed record Mirror(IActorRef? Mpu, long Epoch);

/// <summary>Asks the standby to take over, or gives that up. Meanwhile nothing is safe, since it may have stopped copying.</summary>
internal sealed record HandOver(bool IsOn);

/// <summary>To the MPU's root, whenever one of these changes.</summary>
internal sealed record StoreStatus(bool IsInStep, bool IsJournaling);

/// <summary>An MPU's stored facts: kept in its own journal, and copied from the active MPU to the standby.</summary>
internal sealed class StoreActor(CardContext card, Props journalProps) : CardActor(card)
{
    private static readonly TimeSpan JournalRetry = TimeSpan.FromSeconds(5);

    private readonly FactTables tables = new();
    private readonly SortedDictionary<string, IActorRef> readers = new(StringComparer.Ordinal);
    private readonly Queue<(long Position, IActorRef Sender, object Receipt)> receipts = new();
    private readonly Queue<(long Position, IActorRef Sender, object Receipt)> commandReceipts = new();
    private readonly StandbyLag? lag = card.Gauges is null ? null : new(card.Time);
    private long position;
    private bool isRecovered;
    private bool hasOpened;
    private bool isActive;
    private bool isHandingOver;
    private StoreStatus status = new(IsInStep: false, IsJournaling: true);

    private JournalWriter? writer;
    private Instant reopenAt = Instant.Never;
    private string? failure;

    // The active MPU's side of replication, and then the standby's.
    private StandbyFeed? feed;
    private Mirror mirror = new(null, 0);
    private Session? source;
    private FactTables copy = new();

    protected override void PreStart()
    {
        Context.ActorOf(journalProps);
        if (lag is not null) Observe(Gauge.StandbyLag, lag.Read);
        WakeBy(Card.Now + Beat);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Keep keep when isActive && !IsFromRemovedInstance(keep):
                StoreAndFeed(keep.Batch, keep.Cause);
                var queue = keep.Batch.Instance == VpnInstance.None ? commandReceipts : receipts;
                if (keep.Receipt is { } receipt) queue.Enqueue((position, Sender, receipt));
                break;
            case Retain retain:
                OnRetain(retain);
                break;
            case JournalWritten written:
                writer?.OnWritten(written);
                if (!status.IsJournaling) Card.Log.JournalIsBack(Card.Id);
                Report(status with { IsJournaling = true });
                break;
            case JournalOpened opened:
                OnJournalOpened(opened);
                break;
            case JournalFailed failed:
                if (status.IsJournaling || failed.Reason != failure) Card.Log.JournalFailed(Card.Id, failed.Reason);
                (writer, reopenAt, failure) = (null, Card.Now + JournalRetry, failed.Reason);
                Report(status with { IsJournaling = false });
                if (!isRecovered) Recover([]);
                break;
            case HandOver handOver:
                isHandingOver = handOver.IsOn;
                if (isHandingOver) feed?.HandOver();
                break;
            case Load load:
                readers[load.Instance] = Sender;
                if (isRecovered) Sender.Tell(new Stored(tables.Of(load.Instance).Changes, isActive));
                break;
            case Lead:
                Become(active: true, new(null, 0));

                // The chassis' own facts are the root's, which is told last: it then knows that every instance has been.
                foreach (var reader in readers.Values.Reverse()) reader.Tell(new Stored([], IsActive: true));
                break;
            case Mirror next:
                Become(active: false, next);
                break;
            case Subscribe subscribe when isActive:
                feed?.Session.Close();
                feed = new(new(subscribe.Session, Self, Sender), tables.All(), position);
                break;
            case Numbered numbered when numbered.Session == feed?.Session.Id:
                if (!feed.Session.Accept(numbered, Sender) || feed.IsTooFarBehind) DropFeed();
                else if (numbered.Body is Echo) feed.OnEcho();
                break;
            case Numbered numbered when numbered.Session == source?.Id:
                if (source.Accept(numbered, Sender)) OnReplication(source, numbered.Body);
                else Subscribe();
                break;
            case Closed closed when closed.Session == source?.Id:
                Subscribe();
                break;
            case Closed closed when closed.Session == feed?.Session.Id:
            case CardLost:
                DropFeed();
                break;
        }

        SendReceipts();
    }

    protected override void OnAlarm()
    {
        if (feed?.Session.Beat() is false) DropFeed();
        if (source?.Beat() is false) Subscribe();
        if (Card.Now >= reopenAt)
        {
            reopenAt = Instant.Never;
            Context.ActorOf(journalProps);
        }

        SendReceipts();
        WakeBy(Card.Now + Beat);
    }

    protected override Directive OnChildCrash(Exception error)
    {
        Self.Tell(new JournalFailed(error.Message));
        return Directive.Stop;
    }

    /// <summary>A journal that comes back after a failure has missed changes, so it is given a snapshot.</summary>
    private void OnJournalOpened(JournalOpened opened)
    {
        var batches = hasOpened ? [] : Decode(opened);
        var sinceSnapshot = opened.Records.Skip(1).Sum(record => (long)record.Length);
        (writer, hasOpened) = (new(Card, Sender, tables, ++position, startsWithSnapshot: isRecovered, sinceSnapshot), true);
        if (!isRecovered)
        {
            Recover(batches);
            return;
        }

        // The MPU has started without it. Its facts are out of date by now, but its configuration may be the newest there is.
        var items = batches.Where(batch => batch.Instance == VpnInstance.None).SelectMany(batch => batch.Changes);
        if (items.Select(change => change.Item).OfType<ConfigurationFact>().LastOrDefault() is { } found) Context.Parent.Tell(found);
        writer.WriteNext();
    }

    private List<FactBatch> Decode(JournalOpened opened)
    {
        try
        {
            return [.. opened.Records.SelectMany(FactBatch.Decode)];
        }
        catch (InvalidDataException error)
        {
            throw new RefusedException($"the journal of {Card.Id} is from a newer release, and is left as it is. {error.Message}");
        }
    }

    private void Recover(List<FactBatch> batches)
    {
        batches.ForEach(tables.Apply);
        isRecovered = true;
        foreach (var (instance, reader) in readers.Reverse()) reader.Tell(new Stored(tables.Of(instance).Changes, IsActive: false));
    }

    private bool IsFromRemovedInstance(Keep keep) =>
        VpnInstance.VpnOf(keep.Batch.Instance) is not null && !Sender.Equals(readers.GetValueOrDefault(keep.Batch.Instance));

    private void OnRetain(Retain retain)
    {
        foreach (var instance in readers.Keys.Where(retain.Drops).ToList()) readers.Remove(instance);
        foreach (var instance in tables.Instances.Where(instance => isActive && retain.Drops(instance)).ToList())
        {
            StoreAndFeed(new(instance, Array.ConvertAll(tables.Of(instance).Changes, change => change with { Removed = true })), default);
        }
    }

    private void StoreAndFeed(FactBatch batch, Cause cause)
    {
        Store([batch], cause);
        feed?.Add(batch, position, cause);
    }

    private void Become(bool active, Mirror next)
    {
        DropFeed();
        receipts.Clear();
        commandReceipts.Clear();
        isHandingOver = false;
        (isActive, mirror) = (active, next);
        Subscribe();
    }

    private void DropFeed()
    {
        feed?.Session.Close();
        feed = null;
    }

    private void Subscribe()
    {
        source?.Close();
        (source, copy) = (mirror.Mpu is null ? null : new(Card.Random.NextInt64(), Self), new());
        if (source is not null) mirror.Mpu?.Tell(new Subscribe(source.Id, mirror.Epoch));
        Report(status with { IsInStep = false });
    }

    private void OnReplication(Session from, ICardMessage? message)
    {
        switch (message)
        {
            case Copy part:
                copy.Apply(new(part.Instance, part.Facts.Changes));
                break;
            case CopyEnd:
                // Taken as one change, so that the standby never holds half of each MPU's facts.
                Mirrored(tables.ChangesTo(copy), default);
                copy = new();
                break;
            case Replicate change:
                Mirrored([new(change.Instance, change.Changes.Changes)], change.Changes.Cause);
                break;
            case TakeOver:
                Context.Parent.Tell(message);
                break;
            case InStep:
                Report(status with { IsInStep = true });
                return;
            default:
                return;
        }

        from.Send(new Echo());
    }

    private void Mirrored(FactBatch[] batches, Cause cause)
    {
        Store(batches, cause);
        foreach (var batch in batches) readers.GetValueOrDefault(batch.Instance)?.Tell(new Stored(batch.Changes, IsActive: false));
    }

    private void Store(FactBatch[] batches, Cause cause)
    {
        foreach (var batch in batches) tables.Apply(batch);
        position++;
        writer?.Add(batches, position, cause);
    }

    /// <summary>
    /// A journal that has failed, or a standby that is not in step, holds nothing up. A slow journal holds up only commands:
    /// a line card stops reporting while too much is unsafe, and still has its facts if an MPU turns out to lack them.
    /// </summary>
    private void SendReceipts()
    {
        lag?.Review(position, feed?.Confirmed);
        var copied = feed is { IsInStep: true } ? feed.Confirmed : position;
        var safe = Math.Min(writer?.Written ?? position, copied);
        Release(commandReceipts, safe);
        if (!isHandingOver) Release(receipts, writer is { IsSlow: true } ? copied : safe);

        static void Release(Queue<(long Position, IActorRef Sender, object Receipt)> queue, long upTo)
        {
            while (queue.TryPeek(out var next) && next.Position <= upTo) queue.Dequeue().Sender.Tell(next.Receipt);
        }
    }

    private void Report(StoreStatus next)
    {
        if (next != status) Context.Parent.Tell(status = next);
    }
}
