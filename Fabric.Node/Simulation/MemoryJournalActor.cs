using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Persistence;

namespace Fabric.Node.Simulation;

/// <summary>
/// A journal in a list that outlives its MPU. It holds the real format, and a write takes time, so a kill can come in the middle.
/// </summary>
internal sealed class MemoryJournalActor(CardContext card, List<byte[]> disk) : CardActor(card)
{
    private static readonly TimeSpan WriteTime = TimeSpan.FromMilliseconds(2);

    private JournalWrite? writing;

    protected override void PreStart() => Context.Parent.Tell(new JournalOpened([.. disk]));

    protected override void OnReceive(object message)
    {
        writing = (JournalWrite)message;
        WakeBy(Card.Now + WriteTime);
    }

    protected override void OnAlarm()
    {
        if (writing is null) return;
        if (writing.IsSnapshot) disk.Clear();
        disk.Add(FactBatch.Encode(writing.Batches));
        writing = null;
        Context.Parent.Tell(new JournalWritten(disk[^1].Length));
    }
}
