namespace Fabric.Dataplane.Table;

/// <summary>The VLANs of one line card's forwarder, and the MAC addresses that all the cards of its chassis learn together.</summary>
/// <remarks>A VSI is a VLAN under its <see cref="InterfaceName.BridgeNumber"/>, and whose members are circuits and tunnels.</remarks>
internal interface IVlanTable
{
    IReadOnlyDictionary<int, VlanRow> Vlans { get; }

    /// <summary>The ports of each aggregate that has any.</summary>
    IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates { get; }

    /// <summary>Sets a VLAN, or with null removes it. Its members are replaced atomically, and no entry is touched.</summary>
    void SetVlan(int vlan, VlanRow? row);

    /// <summary>Makes these ports, of any cards, one port under that name: in VLANs, in entries, and for what they receive.</summary>
    void SetAggregate(InterfaceName name, InterfaceName[] ports);

    /// <summary>From now on this card gets the snooped frames of every card of the chassis.</summary>
    void TakeOverSnooping();

    /// <summary>Sets how long an address is used after its last frame; null for ever.</summary>
    void SetMacAging(TimeSpan? aging);

    /// <summary>The addresses that have not aged, on any card's ports.</summary>
    IReadOnlyList<LearnedMac> LearnedMacs();
}

/// <param name="Members">Its ports on every card, in the order of their names and tags.</param>
/// <param name="IsRouted">
/// Whether its Vlan-interface, or its super VLAN's, takes part. That has a row in the port table, like a port.
/// </param>
internal sealed record VlanRow(VlanMember[] Members, bool IsRouted)
{
    public PerFamily<Snoops> Snooping { get; init; }

    /// <summary>Whether its frames are looked up by their MAC address too.</summary>
    public bool HasStaticMacs { get; init; }

    /// <summary>Of a sub-VLAN; otherwise 0.</summary>
    public int SuperVlan { get; init; }

    /// <summary>Null unless it is a super VLAN, which has these in place of members.</summary>
    public int[]? SubVlans { get; init; }

    /// <summary>Of a VSI: what its frames are known by in its tunnels.</summary>
    public int Vni { get; init; }

    /// <summary>Whether it is a VSI whose frames may have tags of their own.</summary>
    public bool CarriesTags => Array.Exists(Members, member => member.Encapsulation is Encapsulation.Tagged or Encapsulation.Default);

    private (bool, PerFamily<Snoops>, bool, int, int?, int) Settings =>
        (IsRouted, Snooping, HasStaticMacs, SuperVlan, SubVlans?.Length, Vni);

    public bool Equals(VlanRow? other) =>
        other is not null && Settings == other.Settings && Members.AsSpan().SequenceEqual(other.Members)
        && SubVlans.AsSpan().SequenceEqual(other.SubVlans);

    public override int GetHashCode() => HashCode.Combine(Members.Length, Settings);
}

/// <summary>Which frames of a family go to the card that snoops. With any, its data is looked up in the VLAN's own domain.</summary>
internal enum Snoops : byte
{
    Nothing = 0,

    /// <summary>IGMP or MLD, and a copy of each PIM Hello.</summary>
    Membership = 1,

    /// <summary>PIM's Joins and Prunes too.</summary>
    MembershipAndPim = 3,
}

/// <summary>A port of a VLAN, and the families whose multicast data may not come in by it.</summary>
internal readonly record struct VlanMember(InterfaceName Port, bool IsTagged, PerFamily<bool> DeniesSources = default)
{
    /// <summary>Of a VSI's circuit. A port may have many, of which at most one in each VSI is not tagged.</summary>
    public Encapsulation Encapsulation { get; init; }

    /// <summary>Of a circuit that is tagged.</summary>
    public int SVid { get; init; }

    public static VlanMember Circuit(InterfaceName port, Encapsulation encapsulation, int sVid = 0) =>
        new(port, encapsulation is Encapsulation.SVid) { Encapsulation = encapsulation, SVid = sVid };

    public Replica In(int vlan) => new(ReplicaAction.Bridge, Port, (ushort)(!IsTagged ? 0 : SVid == 0 ? vlan : SVid));
}

internal readonly record struct LearnedMac(int Vlan, MacAddress Mac, InterfaceName Port, int SVid = 0);
