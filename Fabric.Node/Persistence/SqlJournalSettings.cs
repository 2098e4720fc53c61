using System.Text.Json;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Fabric.Node.CommandLine;
using Microsoft.Data.Sqlite;

namespace Fabric.Node.Persistence;

/// <summary>Akka.Persistence.Sql's settings for one MPU's journal.</summary>
internal static class SqlJournalSettings
{
    /// <summary>Makes the database if there is none.</summary>
    public static Config ForSqlite(string path)
    {
        var connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ConnectionString;
        try
        {
            // With a write-ahead log a commit is one sync, and the mode stays with the file.
            using var connection = new SqliteConnection(connectionString);
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = "PRAGMA journal_mode = WAL";
            command.ExecuteNonQuery();
        }
        catch (SqliteException error)
        {
            throw new RefusedException($"the journal {path} cannot be opened: {error.Message}");
        }

        var database = $$"""
            {
              connection-string = {{JsonSerializer.Serialize(connectionString)}}
              provider-name = "SQLite.MS"
              auto-initialize = true
              circuit-breaker.call-timeout = 60s
            }
            """;
        return ConfigurationFactory.ParseString($$"""
            akka.persistence {
              journal.plugin = "akka.persistence.journal.sql"
              journal.sql {{database}}
              snapshot-store.plugin = "akka.persistence.snapshot-store.sql"
              snapshot-store.sql {{database}}
            }
            """).WithFallback(SqlPersistence.DefaultConfiguration);
    }
}
