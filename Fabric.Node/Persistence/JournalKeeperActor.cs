using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Persistence;

/// <summary>
/// Opens an MPU's journal for its store. A damaged one is set aside and an empty one opened, which the other MPU's copy then fills.
/// After any other failure this actor ends, and the store starts another.
/// </summary>
internal sealed class JournalKeeperActor(CardContext card, JournalDatabase database) : CardActor(card)
{
    private bool mayBeSetAside = true;

    protected override void PreStart() => Prepare(database.Check);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Status.Success:
                Context.ActorOf(Card.PropsOf(() => new SqlJournalActor(database)));
                break;
            case Status.Failure { Cause: var cause } when mayBeSetAside && DamageIn(cause) is { } damage:
                mayBeSetAside = false;
                Prepare(() =>
                {
                    Card.Log.JournalSetAside(Card.Id, damage.Message, database.SetAside());
                    database.Check();
                });
                break;
            case Status.Failure { Cause: var cause }:
                Context.Parent.Tell(new JournalFailed(cause.GetBaseException().Message));
                Context.Stop(Self);
                break;
            case JournalOpened or JournalWritten:
                // From here on the store has to be told of a failure, since it must then write a snapshot.
                mayBeSetAside = false;
                Context.Parent.Forward(message);
                break;
        }
    }

    protected override Directive OnChildCrash(Exception error)
    {
        Self.Tell(new Status.Failure(error));
        return Directive.Stop;
    }

    private void Prepare(Action work) =>
        Task.Run(work).PipeTo(Self, success: () => new Status.Success(null), failure: error => new Status.Failure(error));

    private Exception? DamageIn(Exception? error) => error is null || database.IsDamage(error) ? error : DamageIn(error.InnerException);
}
