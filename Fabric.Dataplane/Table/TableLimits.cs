namespace Fabric.Dataplane.Table;

/// <summary>What one card's table holds, in either forwarder.</summary>
internal static class TableLimits
{
    public const int Entries = 1 << 20;

    /// <summary>The items of one list.</summary>
    public const int Replicas = 8192;

    /// <summary>The ports of one aggregate.</summary>
    public const int AggregatedPorts = 32;

    public const int Vsis = 1024;

    /// <summary>The MAC addresses of a whole chassis. One more displaces one that has been idle for long.</summary>
    public const int MacAddresses = 1 << 16;
}
