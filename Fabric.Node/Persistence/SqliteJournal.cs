using Microsoft.Data.Sqlite;

namespace Fabric.Node.Persistence;

/// <summary>A journal in a file of its own.</summary>
internal sealed class SqliteJournal(string path, string persistenceId) : JournalDatabase(persistenceId)
{
    private const int Corrupt = 11, NotADatabase = 26;

    private bool hasBeenChecked;

    protected override string Provider => "SQLite.MS";

    protected override string ConnectionString { get; } = new SqliteConnectionStringBuilder { DataSource = path }.ConnectionString;

    /// <summary>Makes the database if there is none.</summary>
    public override void Check()
    {
        // SQLite would take an empty file for a new database. Later on, one is what a full disk has left of an attempt here.
        if (!Interlocked.Exchange(ref hasBeenChecked, true) && new FileInfo(path) is { Exists: true, Length: 0 })
            throw new InvalidDataException("the file is empty");

        using var connection = new SqliteConnection(ConnectionString);
        connection.Open();
        using var command = connection.CreateCommand();

        // With a write-ahead log a commit is one sync, and the mode stays with the file.
        command.CommandText = "PRAGMA journal_mode = WAL";
        command.ExecuteNonQuery();
        command.CommandText = "PRAGMA integrity_check(1)";
        if (command.ExecuteScalar() is string finding and not "ok") throw new InvalidDataException(finding.ReplaceLineEndings(" "));
    }

    public override bool IsDamage(Exception error) =>
        error is SqliteException { SqliteErrorCode: Corrupt or NotADatabase } || base.IsDamage(error);

    /// <summary>The log goes first: beside a new database, it would be taken for that one's.</summary>
    protected override string MoveAway()
    {
        using (var pooled = new SqliteConnection(ConnectionString)) SqliteConnection.ClearPool(pooled);
        var aside = Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.damaged-{number}").First(name => !File.Exists(name));
        File.Delete($"{path}-shm");
        if (File.Exists($"{path}-wal")) File.Move($"{path}-wal", $"{aside}-wal", overwrite: true);
        File.Move(path, aside);
        return aside;
    }
}
