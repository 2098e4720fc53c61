using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Fabric.Node.Chassis;

internal enum Signal
{
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

/// <summary>Starting this same program again, and signalling it.</summary>
internal static partial class Processes
{
    /// <summary>The words that start this program.</summary>
    public static string[] Own => (Environment.ProcessPath ?? "dotnet") is var host && Path.GetFileName(host) is "dotnet"
        ? [host, Path.Combine(AppContext.BaseDirectory, "fabric.dll")]
        : [host];

    /// <summary>This program, or another release of it, with these arguments, in a named network namespace if one is given.</summary>
    public static ProcessStartInfo Fabric(IEnumerable<string> arguments, string? networkNamespace = null, string[]? program = null)
    {
        program ??= Own;

        // 'ip netns exec' would give each card mounts of its own, and so hide a VPN instance's namespace from the others.
        string[] line = networkNamespace is null ? program : ["nsenter", $"--net=/run/netns/{networkNamespace}", .. program];
        return new(line[0], [.. line[1..], .. arguments]);
    }

    /// <summary>False if the process has gone, or is another user's.</summary>
    public static bool Send(int processId, Signal signal) => processId > 0 && Kill(processId, (int)signal) == 0;

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int processId, int signal);
}
