using System.Collections.Concurrent;
using Akka.Actor;
using Fabric.Node.Persistence;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Microsoft.Extensions.Logging;

namespace Fabric.Tests.Node.Persistence;

public sealed class SqlJournalTests : CardTestKit
{
    private readonly Lines log = new();

    [Fact]
    public void It_opens_with_its_last_snapshot_and_the_events_since()
    {
        using var folder = new TemporaryFolder();
        Fill(new SqliteJournal(folder.PathOf("journal.db"), "one"));
        Assert.Empty(log);
    }

    [Theory]
    [InlineData("garbage", "not a database")]
    [InlineData("half", "malformed")]
    [InlineData("empty", "the file is empty")]
    [InlineData("UPDATE snapshot SET snapshot = CAST(substr(snapshot, 1, length(snapshot) - 1) || 'x' AS BLOB)", "checksum")]
    [InlineData("UPDATE journal SET message = substr(message, 1, 7)", "checksum")]
    [InlineData("DELETE FROM journal WHERE sequence_number = 5", "a record is missing")]
    [InlineData("DELETE FROM snapshot", "a record is missing")]
    public void A_damaged_file_is_kept_aside_and_named_and_a_new_one_begun(string damage, string reason)
    {
        using var folder = new TemporaryFolder();
        var (sound, path) = (folder.PathOf("sound.db"), folder.PathOf("journal.db"));
        Fill(new SqliteJournal(sound, "one"));
        StoredJournal.Query(sound, $"VACUUM INTO '{path}'");
        var bytes = File.ReadAllBytes(path);
        if (damage.Contains(' ')) StoredJournal.Query(path, damage);
        else File.WriteAllBytes(path, damage switch { "half" => bytes[..(bytes.Length / 2)], "empty" => [], _ => [.. bytes.Reverse()] });
        var length = new FileInfo(path).Length;

        Fill(new SqliteJournal(path, "one"));

        Assert.Contains(reason, Assert.Single(log));
        Assert.Contains($"kept as {path}.damaged-1", Assert.Single(log));
        Assert.Equal(length, new FileInfo($"{path}.damaged-1").Length);
    }

    [NeedsFact(Needs.Postgres)]
    public void Journals_share_a_PostgreSQL_database_in_which_damaged_rows_are_kept_aside_and_lost_tables_made_again()
    {
        using var server = new PostgresServer();
        var (one, other) = (new PostgresJournal(server.ConnectionString, "one"), new PostgresJournal(server.ConnectionString, "other"));
        Fill(one);
        Fill(other);

        server.Query("UPDATE snapshot SET snapshot = set_byte(snapshot, 6, 99) WHERE persistence_id = 'one'");
        Fill(one);
        Open(other, 4, 5, 6);
        var aside = server.Query("SELECT DISTINCT persistence_id FROM snapshot WHERE persistence_id LIKE 'one.damaged-%'");
        Assert.Contains($"persistence_id is {aside},", Assert.Single(log));

        server.Query("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
        Fill(one);

        var stranger = new PostgresJournal($"{server.ConnectionString}-wrong", "one");
        ChildActorOf(Card.PropsOf(() => new JournalKeeperActor(Card, stranger)));
        Assert.Equal("28P01: password authentication failed for user \"fabric\"", ExpectMsg<JournalFailed>().Reason);
    }

    /// <summary>The check value of CRC-32C is RFC 3720's, B.4.</summary>
    [Fact]
    public void A_record_has_a_checksum_and_no_flipped_bit_or_cut_passes_it()
    {
        Assert.Equal([2, 0xAA, 0x36, 0x91, 0x8A], JournalRecord.Seal(new byte[32])[..5]);
        var record = JournalRecord.Seal(FactBatch.Encode([new("public", [new(new ConfigurationFact(7, "sysname Edge"))])]));
        for (var bit = 0; bit < record.Length * 8; bit++)
        {
            byte[] flipped = [.. record];
            flipped[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.Throws<InvalidDataException>(() => JournalRecord.Open(flipped));
            Assert.Throws<InvalidDataException>(() => JournalRecord.Open(record[..(bit / 8)]));
        }
    }

    /// <summary>Finds the journal empty, and leaves a snapshot with the sequence number 4 and two events in it.</summary>
    private void Fill(JournalDatabase database)
    {
        var journal = Open(database);
        Write(journal, 1, isSnapshot: false);
        Write(journal, 2, isSnapshot: false);
        journal = Open(database, 1, 2);
        foreach (var slot in new[] { 3, 4, 5, 6 }) Write(journal, slot, isSnapshot: slot <= 4);
        Open(database, 4, 5, 6);
    }

    private IActorRef Open(JournalDatabase database, params int[] expected)
    {
        var card = Card with { Log = log };
        ChildActorOf(card.PropsOf(() => new JournalKeeperActor(card, database)));
        var changes = ExpectMsg<JournalOpened>().Records.SelectMany(FactBatch.Decode).SelectMany(batch => batch.Changes);
        Assert.Equal(expected, changes.Select(change => ((StewardFact)change.Item).Slot));
        return LastSender;
    }

    private void Write(IActorRef journal, int slot, bool isSnapshot)
    {
        journal.Tell(new JournalWrite([new("public", [new(new StewardFact(slot))])], isSnapshot));
        ExpectMsg<JournalWritten>();
    }

    private sealed class Lines : ConcurrentQueue<string>, ILogger
    {
        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            Enqueue(formatter(state, exception));
    }
}
