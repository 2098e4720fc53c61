using Akka.Actor;
using Akka.Persistence;

namespace Fabric.Node.Persistence;

/// <summary>
/// An MPU's journal, through Akka.Persistence. Events and snapshots are plain bytes, each a <see cref="JournalRecord"/>,
/// so what is stored depends on no serializer and no type name.
/// </summary>
internal sealed class SqlJournalActor : UntypedPersistentActor
{
    private List<(long Sequence, byte[] Record)> recovered = [];
    private bool hasSnapshot;
    private int snapshotBytes;

    public SqlJournalActor(JournalDatabase database)
    {
        PersistenceId = database.PersistenceId;
        (JournalPluginId, SnapshotPluginId) = database.PluginsIn(Context.System);
    }

    public override string PersistenceId { get; }

    protected override void OnRecover(object message)
    {
        switch (message)
        {
            case RecoveryCompleted:
                OnRecovered();
                recovered = [];
                break;
            case SnapshotOffer offer:
                hasSnapshot = true;
                recovered.Add((offer.Metadata.SequenceNr, offer.Snapshot as byte[] ?? []));
                break;
            default:
                recovered.Add((LastSequenceNr, message as byte[] ?? []));
                break;
        }
    }

    protected override void OnCommand(object message)
    {
        switch (message)
        {
            case JournalWrite write:
                var bytes = JournalRecord.Seal(FactBatch.Encode(write.Batches));
                snapshotBytes = bytes.Length;

                // An empty event goes first, so that each snapshot has a sequence number of its own.
                if (write.IsSnapshot) Persist(JournalRecord.Seal(FactBatch.Encode([])), _ => SaveSnapshot(bytes));
                else Persist(bytes, _ => OnWritten(bytes.Length));
                break;
            case SaveSnapshotSuccess { Metadata.SequenceNr: var sequence }:
                DeleteMessages(sequence);
                DeleteSnapshots(new(sequence - 1));
                OnWritten(snapshotBytes);
                break;
            case SaveSnapshotFailure failure:
                Fail(failure.Cause);
                break;
        }
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Fail(reason);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Fail(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => Fail(cause);

    private void OnRecovered()
    {
        try
        {
            var expected = hasSnapshot ? LastSequenceNr - recovered[0].Sequence + 1 : LastSequenceNr;
            if (recovered.Count != expected) throw new InvalidDataException("a record is missing");
            Context.Parent.Tell(new JournalOpened(recovered.ConvertAll(each => JournalRecord.Open(each.Record))));
        }
        catch (InvalidDataException damage)
        {
            Fail(damage);
        }
    }

    private static void OnWritten(int bytes) => Context.Parent.Tell(new JournalWritten(bytes));

    private void Fail(Exception cause)
    {
        Context.Parent.Tell(new Status.Failure(cause));
        Context.Stop(Self);
    }
}
