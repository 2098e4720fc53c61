using System.Runtime.Serialization;
using System.Text.Json;
using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Sql;

namespace Fabric.Node.Persistence;

/// <summary>Where one MPU's journal is kept. Its methods block, so no actor calls them on its own thread.</summary>
internal abstract class JournalDatabase(string persistenceId)
{
    private string? plugins;

    public string PersistenceId => persistenceId;

    /// <summary>As linq2db names it.</summary>
    protected abstract string Provider { get; }

    protected abstract string ConnectionString { get; }

    /// <summary>Throws if the database is out of reach, or damaged as a whole.</summary>
    public abstract void Check();

    /// <summary>Leaves an empty journal in the place of a damaged one, and says where that one is now.</summary>
    public string SetAside()
    {
        var place = MoveAway();
        plugins = null;
        return place;
    }

    /// <summary>Whether the error says that what is stored is wrong, so that trying again would not help.</summary>
    public virtual bool IsDamage(Exception error) => error is InvalidDataException or SerializationException;

    /// <summary>The ids of Akka's two plugins. They make their tables as they start, so a new journal has new ones.</summary>
    public (string Journal, string Snapshots) PluginsIn(ActorSystem system)
    {
        if (plugins is null)
        {
            plugins = $"fabric-{Guid.NewGuid():N}";
            system.Settings.InjectTopLevelFallback(Settings($"{plugins}-journal", "akka.persistence.journal.sql")
                .WithFallback(Settings($"{plugins}-snapshots", "akka.persistence.snapshot-store.sql"))
                .WithFallback(SqlPersistence.DefaultConfiguration));
        }

        return ($"{plugins}-journal", $"{plugins}-snapshots");
    }

    protected abstract string MoveAway();

    private Config Settings(string id, string defaults) => ConfigurationFactory.ParseString($$"""
        plugin-id = "{{id}}"
        connection-string = {{JsonSerializer.Serialize(ConnectionString)}}
        provider-name = "{{Provider}}"
        auto-initialize = true
        circuit-breaker { call-timeout = 60s, reset-timeout = 1s }
        """).WithFallback(SqlPersistence.DefaultConfiguration.GetConfig(defaults)).Root.AtKey(id);
}
