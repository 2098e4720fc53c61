using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>The inner packets that go through a tunnel, counted by any thread.</summary>
internal sealed class TunnelCounts
{
    private long packetsIn, bytesIn, packetsOut, bytesOut;

    public TunnelCounters Read() => new(packetsIn, bytesIn, packetsOut, bytesOut);

    public void AddIn(int bytes)
    {
        Interlocked.Increment(ref packetsIn);
        Interlocked.Add(ref bytesIn, bytes);
    }

    /// <summary>Returns how many went before it.</summary>
    public long AddOut(int bytes)
    {
        Interlocked.Add(ref bytesOut, bytes);
        return Interlocked.Increment(ref packetsOut) - 1;
    }
}
