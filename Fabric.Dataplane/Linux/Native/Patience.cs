namespace Fabric.Dataplane.Linux.Native;

internal static class Patience
{
    /// <summary>Repeats a call that has no blocking form for as long as it is <paramref name="busy"/>, up to a limit.</summary>
    public static Errno Retry(TimeProvider time, TimeSpan limit, Errno busy, Func<Errno> attempt)
    {
        var start = time.GetTimestamp();
        while (true)
        {
            var error = attempt();
            if (error != busy || time.GetElapsedTime(start) > limit) return error;
            Thread.Sleep(5);
        }
    }
}
