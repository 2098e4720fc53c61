using Fabric.Dataplane.Linux;
using Fabric.Node.CommandLine;

namespace Fabric.Node.Chassis;

/// <summary>Ending a chassis for good, whatever state a crash has left it in.</summary>
internal static class ChassisEnd
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>The supervisor goes first, or it would start the cards again.</summary>
    public static void Stop(StateDirectory directory)
    {
        End(directory, Seat.Supervisor);
        foreach (var card in directory.Layout.Cards) End(directory, card.ToString());
        RemoveFromKernel(directory, directory.Layout.Slots);
    }

    public static void RemoveFromKernel(StateDirectory directory, IEnumerable<int> slots)
    {
        var layout = directory.Layout;
        if (layout.Forwarder is not ForwarderKind.Kernel) return;
        foreach (var slot in slots) LinuxPlatform.Remove(directory.Id, slot, layout.PortsOf(slot));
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

        throw new RefusedException($"{seat} of {directory.Path} did not end. Run fabric stop as its user, and in its container if it has one.");
    }

    /// <summary>A number in a file may be from another process namespace, so only a process that has the lock open is signalled.</summary>
    private static bool Holds(int process, string lockFile)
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
