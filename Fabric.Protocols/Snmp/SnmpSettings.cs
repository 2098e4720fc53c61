using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Snmp;

/// <summary>Where notifications go. Every instance has the public network's.</summary>
internal sealed record SnmpSettings
{
    public bool IsEnabled { get; init; }

    public PerFamily<ValueList<TrapTarget>> Targets { get; init; }

    /// <summary>The addresses of the interface that traps are to come from, if one is named and has them.</summary>
    public PerFamily<Address?> Sources { get; init; }

    public IEnumerable<TrapTarget> ActiveTargets => IsEnabled ? Targets.IPv4.Concat(Targets.IPv6) : [];
}

internal sealed record TrapTarget(Address Host, int Port, Secret Community, SnmpVersion Version);

/// <summary>By the number that a message carries.</summary>
internal enum SnmpVersion
{
    V1 = 0,
    V2c = 1,
}
