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
    private CardReport report = new(ProcessId: Environment.ProcessId);

    /// <exception cref="RefusedException">Another process has the seat.</exception>
    public Seat(StateDirectory directory, string name)
    {
        // Whoever reads a seat holds its lock for a moment.
        held = StateFile.Lock(LockOf(directory, name), TimeSpan.FromMilliseconds(500)) ?? throw InUse(directory, name);
        path = directory.PathOf($"{name}.json");
        File.Delete(path);
        StateFile.WriteJson(path, report, durable: false);
    }

    public static string LockOf(StateDirectory directory, string name) => directory.PathOf($"{name}.lock");

    public static RefusedException InUse(StateDirectory directory, string name) =>
        new($"{directory.Path} is in use by process {Read(directory, name)?.ProcessId} ({name}). End it with fabric stop, or give another --state.");

    /// <summary>Null if no process has the seat.</summary>
    public static CardReport? Read(StateDirectory directory, string name)
    {
        try
        {
            return StateFile.IsLocked(LockOf(directory, name)) ? StateFile.ReadJson<CardReport>(directory.PathOf($"{name}.json")) : null;
        }
        catch (FileNotFoundException)
        {
            return new();
        }
    }

    /// <summary>A full disk leaves the report out of date, which is no reason to stop routing.</summary>
    public void Update(Func<CardReport, CardReport> change)
    {
        lock (gate)
        {
            try
            {
                if (report != (report = change(report))) StateFile.WriteJson(path, report, durable: false);
            }
            catch (IOException error)
            {
                Console.Error.WriteLine($"fabric: {path} cannot be written: {error.Message}");
            }
        }
    }

    public void Dispose() => held.Dispose();
}
