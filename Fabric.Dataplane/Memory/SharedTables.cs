using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory;

/// <summary>What the forwarders of one machine have in common.</summary>
internal sealed class SharedTables(TimeProvider time)
{
    public MacTable Macs { get; } = new(time);

    /// <summary>The process of the card that snoops, or null while it is dead.</summary>
    public Func<IPlatformListener?> Snooper { get; set; } = () => null;
}
