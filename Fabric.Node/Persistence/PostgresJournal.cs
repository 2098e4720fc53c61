using Fabric.Node.CommandLine;
using Npgsql;

namespace Fabric.Node.Persistence;

/// <summary>A journal in a PostgreSQL database, which other MPUs and chassis may share: each has the rows of its own id.</summary>
internal sealed class PostgresJournal(string connectionString, string persistenceId) : JournalDatabase(persistenceId)
{
    /// <summary>The connection string is a secret, so it is never an argument, which any user of the host could read.</summary>
    public const string Variable = "FABRIC_POSTGRES", FileVariable = "FABRIC_POSTGRES_FILE";

    /// <summary>In seconds, and shorter than Npgsql's, since an MPU that starts and a command that is typed wait this long.</summary>
    private const string DefaultTimeouts = "Timeout=5;Command Timeout=10";

    private static readonly string[] Tables = ["journal", "snapshot"];

    protected override string Provider => "PostgreSQL.9.5";

    protected override string ConnectionString => connectionString;

    /// <summary>The connection string that this process was given, or null. No refusal quotes any part of it.</summary>
    public static string? Configured()
    {
        var (text, file) = (Environment.GetEnvironmentVariable(Variable), Environment.GetEnvironmentVariable(FileVariable));
        if (string.IsNullOrEmpty(file)) return string.IsNullOrEmpty(text) ? null : Complete(text, Variable);
        if (!string.IsNullOrEmpty(text)) throw new RefusedException($"{Variable} and {FileVariable} are both set. Keep one.");
        try
        {
            return Complete(File.ReadAllText(file).Trim(), $"The file of {FileVariable}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{FileVariable} does not name a file that this user can read.");
        }
    }

    public override void Check()
    {
        using var connection = new NpgsqlConnection(connectionString);

        // Connections from before an outage are dead, and each would cost one more attempt.
        NpgsqlConnection.ClearPool(connection);
        connection.Open();
    }

    public override bool IsDamage(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.UndefinedTable } || base.IsDamage(error);

    protected override string MoveAway()
    {
        var aside = $"{PersistenceId}.damaged-{Guid.NewGuid().ToString()[..8]}";
        using var connection = new NpgsqlConnection(connectionString);
        connection.Open();
        using var transaction = connection.BeginTransaction();
        foreach (var table in Tables)
        {
            using var exists = new NpgsqlCommand($"SELECT to_regclass('{table}') IS NOT NULL", connection);
            if (exists.ExecuteScalar() is not true) continue;
            using var rename = new NpgsqlCommand($"UPDATE {table} SET persistence_id = $1 WHERE persistence_id = $2", connection);
            rename.Parameters.AddRange(new NpgsqlParameter[] { new() { Value = aside }, new() { Value = PersistenceId } });
            rename.ExecuteNonQuery();
        }

        transaction.Commit();
        return $"the rows whose persistence_id is {aside}";
    }

    private static string Complete(string text, string origin)
    {
        try
        {
            if (new NpgsqlConnectionStringBuilder($"{DefaultTimeouts};{text}") is { Host.Length: > 0 } given) return given.ConnectionString;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // Its message may hold a part of the password.
        }

        throw new RefusedException($"{origin} is not a connection string such as 'Host=db;Database=fabric;Username=fabric;Password=...'.");
    }
}
