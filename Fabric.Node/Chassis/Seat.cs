using Fabric.Dataplane.Linux;
using Fabric.Node.Backplane;
using Fabric.Node.CommandLine;

namespace Fabric.Node.Chassis;

/// <summary>
/// One process's place in a state directory, as a card or as <c>fabric run</c>: a lock that shows that it is alive,
/// and a report of its state for others to read.
/// </summary>
internal sealed class Seat : IDisposable
{
    /// <summary>The seat of the process that restarts the cards.</summary>
    public const string Supervisor = "run";

    private readonly Lock gate = new();
    private readonly IDisposable held;
    private readonly string path;
    private CardReport report = new(ProcessId: Environment.ProcessId, Namespace: Namespaces.Own)
    {
        Release = Release.Own,
        Table = LinuxPlatform.TableLayout,
    };

    /// <exception cref="RefusedException">Another process has the seat.</exception>
    public Seat(StateDirectory directory, string name)
    {
        // Whoever reads a seat holds its lock for a moment.
        held = StateFile.Lock(LockOf(directory, name), TimeSpan.FromMilliseconds(500)) ?? throw InUse(directory, name);
        path = directory.PathOf($"{name}.json");
        if (LastReport(directory, name)?.ProcessId is { } last) StateFile.RemoveUnfinished(directory.Path, last);
        StateFile.WriteReport(path, report);
    }

    public CardReport Report => report;

    public static string LockOf(StateDirectory directory, string name) => directory.PathOf($"{name}.lock");

    public static void RefuseIfTaken(StateDirectory directory, IEnumerable<string> names)
    {
        if (names.FirstOrDefault(name => Read(directory, name) is not null) is { } taken) throw InUse(directory, taken);
    }

    /// <summary>Every seat that has ever been taken. The layout may no longer have its card.</summary>
    public static IEnumerable<string> Names(StateDirectory directory) =>
        Directory.GetFiles(directory.Path, "*.lock").Where(file => Path.GetFileName(file) != StateDirectory.TurnLock)
            .Select(file => Path.GetFileNameWithoutExtension(file)).OrderBy(name => name != Supervisor).ThenBy(name => name);

    /// <summary>Null if no process has the seat.</summary>
    public static CardReport? Read(StateDirectory directory, string name) =>
        StateFile.IsLocked(LockOf(directory, name)) ? LastReport(directory, name) ?? new() : null;

    /// <summary>It outlives its process. It is not synced, so a power cut may leave it empty.</summary>
    public static CardReport? LastReport(StateDirectory directory, string name)
    {
        try
        {
            return StateFile.ReadJson<CardReport>(directory.PathOf($"{name}.json"));
        }
        catch (Exception error) when (error is FileNotFoundException or System.Text.Json.JsonException)
        {
            return null;
        }
    }

    /// <summary>A disk that fails leaves the report out of date, which is no reason to stop routing.</summary>
    public void Update(Func<CardReport, CardReport> change)
    {
        lock (gate)
        {
            try
            {
                if (report != (report = change(report))) StateFile.WriteReport(path, report);
            }
            catch (IOException error)
            {
                Console.Error.WriteLine($"fabric: {path} cannot be written: {error.Message}");
            }
        }
    }

    public void Dispose() => held.Dispose();

    private static RefusedException InUse(StateDirectory directory, string name) => new(
        $"{directory.Path} is in use by process {Read(directory, name)?.ProcessId} ({name}). "
        + "End it with fabric stop, or give another --state.");
}
