using Akka.Actor;

namespace Fabric.Node.LineCards;

/// <summary>
/// Sends a queue to the actor that reads it, once until that actor has taken its turn, so a flood puts one message in its mailbox.
/// The queue's lock guards it.
/// </summary>
internal sealed class Doorbell
{
    private IActorRef? reader;
    private bool hasRung;

    public bool HasReader => reader is not null;

    public void Open(IActorRef actor) => (reader, hasRung) = (actor, false);

    public void Close(IActorRef actor) => reader = actor.Equals(reader) ? null : reader;

    public void OnTaken() => hasRung = false;

    public void Ring(object queue, int waiting)
    {
        if (hasRung || reader is null || waiting == 0) return;
        hasRung = true;
        reader.Tell(queue, ActorRefs.NoSender);
    }
}
