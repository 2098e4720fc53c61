namespace Fabric.Dataplane.Table;

/// <summary>One item of an entry's list: one copy of the packet, and what is done to it on the way out.</summary>
/// <param name="Action">What kind of copy it is.</param>
/// <param name="Port">Where it leaves; none for a punt. A Vlan-interface stands for every member of its VLAN, tagged as each needs.</param>
/// <param name="Vlan">The 802.1Q tag that it leaves with, or 0 for none.</param>
internal readonly record struct Replica(ReplicaAction Action, InterfaceName Port, ushort Vlan = 0)
{
    public static Replica Punt => new(ReplicaAction.Punt, InterfaceName.None);

    public static Replica Routed(InterfaceName port) => new(ReplicaAction.Route, port);
}

internal enum ReplicaAction : byte
{
    /// <summary>Unchanged, and never back out of the port that it came in by.</summary>
    Bridge = 1,

    /// <summary>With the port's source address and one hop less.</summary>
    Route = 2,

    /// <summary>To the line card's process.</summary>
    Punt = 3,
}
