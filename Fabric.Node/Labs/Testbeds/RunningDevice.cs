using Fabric.Dataplane.Hosting;
using Fabric.Node.Chassis;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>A device whose cards are processes that log to files in its state directory.</summary>
internal sealed record RunningDevice(string Name, string State, ChassisLayout Layout, ProcessChassis Chassis)
{
    private const int LinesShown = 12;

    /// <summary>The exit status of a process that SIGKILL ended, which is how a step ends one.</summary>
    private const int Killed = 128 + (int)Signal.Kill;

    public string Logs => string.Join('\n',
        from log in Directory.GetFiles(State, "*.log").Order(StringComparer.Ordinal)
        from line in File.ReadLines(log).TakeLast(LinesShown)
        select $"{Path.GetFileNameWithoutExtension(log)}: {line}");

    /// <summary>Nothing restarts a lab's cards, so there is no use in waiting for one that has ended by itself.</summary>
    public void ThrowIfACardHasFailed()
    {
        foreach (var card in Layout.Cards)
        {
            if (Chassis.ExitOf(card) is not ({ } status and not Killed)) continue;

            // Killing the dead waits for the rest of their output.
            Chassis.Kill(card);
            throw new PlatformException($"{card} of {Name} ended with status {status}.\n{Logs}");
        }
    }
}
