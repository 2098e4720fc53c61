using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>Where a chassis keeps what outlives its processes, and where its cards find each other. See docs/running.md.</summary>
internal sealed class StateDirectory
{
    public const int Format = 1;
    public const string TurnLock = "chassis.lock";

    private const string Manifest = "chassis.json";

    private StateDirectory(string path, string id) => (Path, Id) = (path, id);

    public string Path { get; }

    /// <summary>Eight hex digits that tell this chassis from any other on the host.</summary>
    public string Id { get; }

    /// <summary>Read afresh each time, since a line card may be added while the others run.</summary>
    public ChassisLayout Layout => ReadManifest(Path).Layout;

    /// <summary>What a card proves that it belongs with.</summary>
    public byte[] Key => File.ReadAllBytes(PathOf("chassis.key"));

    /// <summary>The configuration that the chassis began with or last saved; null if it has had none.</summary>
    public string? Startup => File.Exists(PathOf("startup.cfg")) ? File.ReadAllText(PathOf("startup.cfg")) : null;

    /// <summary>The chassis in this directory, or null if there is none. One of a newer format is refused untouched.</summary>
    public static StateDirectory? Find(string path)
    {
        if (path.Length == 0) throw new RefusedException("--state needs a directory.");
        path = System.IO.Path.GetFullPath(path);
        if (File.Exists(path)) throw new RefusedException($"{path} is a file. Give --state a directory.");
        try
        {
            return new(path, ReadManifest(path).Id);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException)
        {
            throw new RefusedException($"{path} cannot be read. Run this as the user who runs the chassis.");
        }
    }

    public static RefusedException Unconfigured(string path) => new($"{path} has no configuration yet. Give one with --config.");

    public static StateDirectory Open(string path) =>
        Find(path) ?? throw new RefusedException($"{path} holds no chassis. Give the --state of fabric run.");

    /// <summary>Cards that start together may all call this: one makes the chassis, and the others find it.</summary>
    public static StateDirectory FindOrCreate(string path, ChassisLayout layout, uint? id = null)
    {
        if (Find(path) is { } found) return found;
        Make(path);
        var created = new StateDirectory(
            System.IO.Path.GetFullPath(path), id is null ? RandomNumberGenerator.GetHexString(8, lowercase: true) : $"{id:x8}");
        using var turn = created.TakeTurn();
        if (Find(path) is { } other) return other;
        StateFile.Write(created.PathOf("chassis.key"), RandomNumberGenerator.GetBytes(32), durable: true);
        created.SetLayout(layout);
        return created;
    }

    public void RefuseIfAcrossHosts()
    {
        if (Layout.Listed is not null)
            throw new RefusedException($"{Path} is of a chassis across hosts. Start its cards with fabric node --chassis.");
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Keeps every other process of the chassis waiting until it is disposed.</summary>
    public IDisposable TakeTurn() =>
        TryTakeTurn(TimeSpan.FromSeconds(10)) ?? throw new RefusedException($"{Path} is locked by another process.");

    public IDisposable? TryTakeTurn(TimeSpan patience) => StateFile.Lock(PathOf(TurnLock), patience);

    public void SetLayout(ChassisLayout layout)
    {
        var ports = layout.Ports.OrderBy(port => port.Key).ToDictionary(port => port.Key.ToString(), port => port.Value);
        var stored = new Stored(Format, Id, layout.IsRedundant, layout.Forwarder, ports) { Cards = layout.Listed };
        StateFile.WriteJson(PathOf(Manifest), stored, durable: true);
    }

    /// <summary>Notes the cards of the chassis file, for <c>fabric status</c>.</summary>
    public void List(IReadOnlyList<CardId> cards)
    {
        using var turn = TakeTurn();
        if (Layout is var layout && !layout.Cards.SequenceEqual(cards)) SetLayout(layout with { Listed = cards });
    }

    public void SetStartup(string text) => StateFile.Write(PathOf("startup.cfg"), System.Text.Encoding.UTF8.GetBytes(text), durable: true);

    /// <summary>Null unless the card is running.</summary>
    public CardReport? ReportOf(CardId card) => Seat.Read(this, card.ToString());

    public IReadOnlyList<CardStatus> Status() => CardReport.Merge(Layout.Cards, ReportOf);

    private static void Make(string path)
    {
        const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        try
        {
            if (!OperatingSystem.IsWindows()) Directory.CreateDirectory(path, ownerOnly);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"The directory {path} cannot be made: {error.Message} Give another --state.");
        }
    }

    private static (string Id, ChassisLayout Layout) ReadManifest(string directory)
    {
        var path = System.IO.Path.Combine(directory, Manifest);
        try
        {
            // The format is read alone, since a newer release may have changed all else.
            if (StateFile.ReadJson<Versioned>(path).Format is > Format and var newer)
            {
                throw new RefusedException(
                    $"{directory} is in format {newer}, and this release reads format {Format}. Run a newer release.");
            }

            var stored = StateFile.ReadJson<Stored>(path);
            if (stored.Id.Length != 8 || !stored.Id.All(char.IsAsciiHexDigit)) throw new FormatException("Its id is not eight hex digits.");
            var ports = stored.Ports.ToDictionary(port => InterfaceName.Parse(port.Key), port => port.Value);
            return (stored.Id, new(stored.Redundant, ports, stored.Forwarder) { Listed = stored.Cards });
        }
        catch (Exception error) when (error is JsonException or FormatException or ArgumentException)
        {
            throw new RefusedException($"{path} is damaged: {error.Message}");
        }
    }

    private sealed record Versioned(int Format);

    private sealed record Stored(int Format, string Id, bool Redundant, ForwarderKind Forwarder, Dictionary<string, string> Ports)
    {
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public IReadOnlyList<CardId>? Cards { get; init; }
    }
}
