using System.Runtime.InteropServices;
using Fabric.Node.Chassis;

namespace Fabric.Node.CommandLine;

/// <summary>Closing the terminal would end a lab or a drill at once, and leave its namespaces behind.</summary>
internal static class Hangup
{
    /// <summary>Until it is disposed, SIGHUP cancels the command as Ctrl-C does.</summary>
    public static IDisposable Interrupts() => PosixSignalRegistration.Create(
        PosixSignal.SIGHUP, signal => signal.Cancel = Processes.Send(Environment.ProcessId, Signal.Terminate));
}
