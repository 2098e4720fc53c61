using Akka.Actor;
using Fabric.Node.Persistence;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Persistence;

public sealed class SqlJournalTests(TemporaryDatabase database)
    : CardTestKit(SqlJournalSettings.ForSqlite(database.Path)), IClassFixture<TemporaryDatabase>
{
    [Fact]
    public void It_opens_with_its_last_snapshot_and_the_events_since()
    {
        var journal = Open("one");
        Write(journal, 1, isSnapshot: false);
        Write(journal, 2, isSnapshot: false);
        journal = Reopen(journal, 1, 2);

        Write(journal, 3, isSnapshot: true);
        Write(journal, 4, isSnapshot: true);
        Write(journal, 5, isSnapshot: false);
        Reopen(journal, 4, 5);
    }

    private IActorRef Open(string id, params int[] expected)
    {
        var journal = ChildActorOf(Card.PropsOf(() => new SqlJournalActor(id)));
        var changes = ExpectMsg<JournalOpened>().Records.SelectMany(FactBatch.Decode).SelectMany(batch => batch.Changes);
        Assert.Equal(expected, changes.Select(change => ((StewardFact)change.Item).Slot));
        return journal;
    }

    private IActorRef Reopen(IActorRef journal, params int[] expected)
    {
        Sys.Stop(Watch(journal));
        ExpectTerminated(journal);
        return Open("one", expected);
    }

    private void Write(IActorRef journal, int slot, bool isSnapshot)
    {
        journal.Tell(new JournalWrite([new("public", [new(new StewardFact(slot))])], isSnapshot));
        ExpectMsg<JournalWritten>();
    }
}

public sealed class TemporaryDatabase : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public string Path => folder.PathOf("journal.db");

    public void Dispose() => folder.Dispose();
}
