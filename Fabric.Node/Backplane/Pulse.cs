using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Fabric.Node.Backplane;

/// <summary>
/// Tells a process on this host that stands still from one that is only slow, which its silence cannot. A card's timers tick many times
/// between two readings, so it has stopped if it has had no processor time since and none of its threads is waiting for any.
/// One that is silent while it wants to run is starved, and is given more time.
/// </summary>
internal sealed partial class Pulse(int processId)
{
    private const int StillReadings = 2, IdleReadings = 2, MostSilentReadings = 25;

    private TimeSpec? used;
    private int still;
    private int silent;
    private int idle;

    public bool HasStopped => still >= StillReadings;

    /// <summary>Whether its silence has lasted longer than a lack of processor time excuses.</summary>
    public bool IsOverdue => idle > IdleReadings || silent > MostSilentReadings;

    public void Read(bool isSilent)
    {
        idle = !isSilent ? 0 : idle > IdleReadings || !WantsToRun() ? idle + 1 : 0;
        silent = isSilent ? silent + 1 : 0;

        // The time is read again afterwards, since a thread that was waiting may have had its turn meanwhile.
        still = used is not null && used == TimeUsed() && !WantsToRun() && used == TimeUsed() ? still + 1 : 0;
        used = TimeUsed();
    }

    [LibraryImport("libc")]
    private static partial int clock_getcpuclockid(int processId, out int clock);

    [LibraryImport("libc")]
    private static partial int clock_gettime(int clock, out TimeSpec time);

    /// <summary>To the nanosecond. <see cref="Process.TotalProcessorTime"/> is too coarse to show an idle card's.</summary>
    private TimeSpec? TimeUsed() =>
        clock_getcpuclockid(processId, out var clock) is 0 && clock_gettime(clock, out var time) is 0 ? time : null;

    private bool WantsToRun()
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return process.Threads.Cast<ProcessThread>().Any(thread => thread.ThreadState is System.Diagnostics.ThreadState.Running);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
