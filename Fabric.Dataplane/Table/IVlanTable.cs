namespace Fabric.Dataplane.Table;

/// <summary>The VLANs of one line card's forwarder, and the MAC addresses that all the cards of its chassis learn together.</summary>
internal interface IVlanTable
{
    IReadOnlyDictionary<int, VlanRow> Vlans { get; }

    /// <summary>Sets a VLAN, or with null removes it. Its members are replaced atomically, and no entry is touched.</summary>
    void SetVlan(int vlan, VlanRow? row);

    /// <summary>Sets how long an address is used after its last frame; null for ever.</summary>
    void SetMacAging(TimeSpan? aging);

    /// <summary>The addresses that have not aged, on any card's ports.</summary>
    IReadOnlyList<LearnedMac> LearnedMacs();
}

/// <param name="Members">Its ports on every card, in the order of their names.</param>
/// <param name="IsRouted">Whether its Vlan-interface takes part. That has a row in the port table, like a port.</param>
internal sealed record VlanRow(VlanMember[] Members, bool IsRouted)
{
    public bool Equals(VlanRow? other) => IsRouted == other?.IsRouted && Members.AsSpan().SequenceEqual(other.Members);

    public override int GetHashCode() => HashCode.Combine(Members.Length, IsRouted);
}

internal readonly record struct VlanMember(InterfaceName Port, bool IsTagged);

internal readonly record struct LearnedMac(int Vlan, MacAddress Mac, InterfaceName Port);
