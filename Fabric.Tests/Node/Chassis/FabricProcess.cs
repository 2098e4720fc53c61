using System.Collections.Concurrent;
using System.Diagnostics;
using Fabric.Node.Chassis;

namespace Fabric.Tests.Node.Chassis;

/// <summary>One run of the executable, and all that it has printed. Disposing kills it and its children.</summary>
internal sealed class FabricProcess : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string?> output = [], errors = [];

    /// <param name="arguments">Those of fabric.</param>
    /// <param name="wrapper">A command that it is run through.</param>
    /// <param name="variables">Its only telemetry variables.</param>
    public FabricProcess(string[] arguments, string[] wrapper, IReadOnlyDictionary<string, string> variables)
    {
        var fabric = Processes.Fabric(arguments);
        string[] line = [.. wrapper, fabric.FileName, .. fabric.ArgumentList];
        var start = new ProcessStartInfo(line[0], line[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var name in start.Environment.Keys.Where(IsInheritedSetting).ToList()) start.Environment.Remove(name);
        foreach (var (name, value) in variables) start.Environment[name] = value;

        // The runtime's own sockets would be left in /tmp by each SIGKILL.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        process = new() { StartInfo = start };
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    /// <summary>Waits for the process to end, and for the end of its output.</summary>
    public int ExitStatus
    {
        get
        {
            Assert.True(SpinWait.SpinUntil(IsOver, ChassisRig.Patience), $"fabric did not end:\n{Errors}");
            return process.ExitCode;
        }
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(ChassisRig.Patience);
        process.Dispose();
    }

    private static bool IsInheritedSetting(string name) =>
        name.StartsWith("OTEL_", StringComparison.Ordinal) || name.StartsWith("FABRIC_POSTGRES", StringComparison.Ordinal)
        || name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase);

    private bool IsOver() => process.HasExited && output.Contains(null) && errors.Contains(null);
}
