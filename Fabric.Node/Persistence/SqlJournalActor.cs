using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Persistence;

/// <summary>
/// An MPU's journal, through Akka.Persistence. Events and snapshots are plain bytes in <see cref="FactBatch"/>'s format,
/// so what is stored depends on no serializer and no type name.
/// </summary>
internal sealed class SqlJournalActor(string persistenceId) : UntypedPersistentActor
{
    private List<byte[]> recovered = [];
    private Activity? span;
    private int snapshotBytes;

    public override string PersistenceId => persistenceId;

    protected override void OnRecover(object message)
    {
        switch (message)
        {
            case SnapshotOffer { Snapshot: byte[] snapshot }:
                recovered.Add(snapshot);
                break;
            case byte[] bytes:
                recovered.Add(bytes);
                break;
            case RecoveryCompleted:
                Context.Parent.Tell(new JournalOpened(recovered));
                recovered = [];
                break;
        }
    }

    protected override void OnCommand(object message)
    {
        switch (message)
        {
            case JournalWrite write:
                span = Signals.Effect("journal.write", write.Cause);
                Activity.Current = null;
                var bytes = FactBatch.Encode(write.Batches);
                snapshotBytes = bytes.Length;

                // An empty event goes first, so that each snapshot has a sequence number of its own.
                if (write.IsSnapshot) Persist(FactBatch.Encode([]), _ => SaveSnapshot(bytes));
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

    private void OnWritten(int bytes)
    {
        span?.SetTag("bytes", bytes).Dispose();
        Context.Parent.Tell(new JournalWritten(bytes));
    }

    private void Fail(Exception cause)
    {
        Context.Parent.Tell(new JournalFailed(cause.GetBaseException().Message));
        Context.Stop(Self);
    }
}
