using System.Diagnostics;
using Fabric.Dataplane.Linux;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>Ending a chassis for good, whatever state a crash has left it in.</summary>
internal static class ChassisEnd
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>The supervisor goes first, or it would start the cards again.</summary>
    public static void Stop(StateDirectory directory)
    {
        End(directory, Seat.Supervisor);
        foreach (var seat in Seat.Names(directory)) End(directory, seat);
        var layout = directory.Layout;
        if (layout.Forwarder is not ForwarderKind.Kernel) return;
        if (OtherNamespace(directory, layout.Slots) is { } path) StopIn(path, directory);
        else RemoveFromKernel(directory, layout.Slots);
    }

    public static void RemoveFromKernel(StateDirectory directory, IEnumerable<int> slots)
    {
        var layout = directory.Layout;
        if (layout.Forwarder is not ForwarderKind.Kernel) return;
        foreach (var slot in slots) LinuxPlatform.Remove(directory.Id, slot, layout.PortsOf(slot));
    }

    /// <summary>The network namespace in which the line cards last ran, if it is still there and is not this process's.</summary>
    private static string? OtherNamespace(StateDirectory directory, IEnumerable<int> slots)
    {
        var reports = slots.Select(slot => Seat.LastReport(directory, CardId.LineCard(slot).ToString()));
        var spaces = reports.Select(report => report?.Namespace).OfType<ulong>().ToList();
        return spaces.Count == 0 || spaces.Exists(space => space == Namespaces.Own) ? null : Namespaces.PathOf(spaces[0]);
    }

    private static void StopIn(string networkNamespace, StateDirectory directory)
    {
        var stop = Processes.Fabric(["stop", "--state", directory.Path]);
        try
        {
            using var process = Process.Start("nsenter", [$"--net={networkNamespace}", stop.FileName, .. stop.ArgumentList]);
            process.WaitForExit();
            if (process.ExitCode == Exit.Success) return;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            // There is no nsenter.
        }

        throw new RefusedException($"The line cards are still in the network namespace {networkNamespace}. Run fabric stop there as root.");
    }

    private static void End(StateDirectory directory, string seat)
    {
        bool IsGone() => Seat.Read(directory, seat) is null;
        foreach (var signal in new[] { Signal.Terminate, Signal.Kill })
        {
            if (Seat.Read(directory, seat)?.ProcessId is { } process && Holds(process, Seat.LockOf(directory, seat)))
            {
                Processes.Send(process, signal);
                Processes.Send(process, Signal.Continue);
            }

            if (SpinWait.SpinUntil(IsGone, Patience)) return;
        }

        throw new RefusedException(
            $"{seat} of {directory.Path} did not end. Run fabric stop as its user, and in its container if it has one.");
    }

    /// <summary>A number in a file may be from another process namespace, so only a process that has the lock open is signalled.</summary>
    public static bool Holds(int process, string lockFile)
    {
        try
        {
            using var own = File.OpenHandle(Path.ChangeExtension(lockFile, "json"));
            var target = Path.ChangeExtension(new FileInfo($"/proc/self/fd/{own.DangerousGetHandle()}").LinkTarget, "lock");
            return new DirectoryInfo($"/proc/{process}/fd").EnumerateFileSystemInfos().Any(descriptor => descriptor.LinkTarget == target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
