using Fabric.Node.Persistence;
using Microsoft.Data.Sqlite;

namespace Fabric.Tests.Node.Chassis;

/// <summary>Looks into a SQLite journal from outside.</summary>
internal static class StoredJournal
{
    /// <summary>Every item that its snapshots and events mention.</summary>
    public static List<Item> Read(string path) =>
    [
        .. from record in Query(path, "SELECT snapshot FROM snapshot UNION ALL SELECT message FROM journal")
           from batch in FactBatch.Decode(JournalRecord.Open((byte[])record))
           from change in batch.Changes
           select change.Item,
    ];

    public static List<object> Query(string path, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using var reader = command.ExecuteReader();
        return [.. reader.Cast<System.Data.IDataRecord>().Select(row => row[0])];
    }
}
