namespace Fabric.Protocols.Addressing;

/// <summary>An interface type. Journals and forwarding tables hold these numbers, so they never change.</summary>
internal enum InterfaceKind : byte
{
    None = 0,

    // Logical interfaces have one number.
    LoopBack = 1,
    VlanInterface = 2,

    /// <summary>A multicast domain's interface in its VPN instance.</summary>
    MTunnel = 3,

    /// <summary>The same domain as the public network sees it. It is shown under its tunnel's name.</summary>
    ProviderSide = 4,

    Tunnel = 6,

    /// <summary>There is one, and it is not configured.</summary>
    RegisterTunnel = 8,

    /// <summary>A VLAN itself, as the bridge that is snooped.</summary>
    Vlan = 9,

    /// <summary>A virtual switch instance, numbered by a hash of its name.</summary>
    Vsi = 10,

    BridgeAggregation = 11,

    // Ports are numbered slot/subslot/port.
    Ethernet = 16,
    GigabitEthernet = 17,
    TenGigabitEthernet = 18,
    TwentyFiveGigE = 19,
    FortyGigE = 20,
    HundredGigE = 21,
}
