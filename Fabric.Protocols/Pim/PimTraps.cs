using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Snmp;

namespace Fabric.Protocols.Pim;

/// <summary>The notifications of PIM-STD-MIB (RFC 5060) and PIM-BSR-MIB (RFC 5240).</summary>
internal static class PimTraps
{
    private const string Pim = "1.3.6.1.2.1.157", Bsr = "1.3.6.1.2.1.172", IfName = "1.3.6.1.2.1.31.1.1.1.1";
    private const int True = 1;

    /// <summary>pimNeighborUpTime; and ifName, since there is no agent to ask what the index stands for.</summary>
    public static Trap NeighborLoss(NeighborFact neighbor, Instant now)
    {
        var (index, address) = (IndexOf(neighbor.Interface), neighbor.Address.ToIPAddress().GetAddressBytes());
        var row = $"{index}.{TypeOf(neighbor.Address)}.{address.Length}.{string.Join('.', address)}";
        return new(Pim, 1, [new($"{Pim}.1.2.1.6.{row}", now - neighbor.Since), new($"{IfName}.{index}", $"{neighbor.Interface}")]);
    }

    /// <summary>pimBsrElectedBSRAddressType, pimBsrElectedBSRAddress and pimBsrElectedBSRPriority.</summary>
    public static Trap ElectedBsrLostElection(ScopeZone zone, BsrIdentity winner) => new(Bsr, 1,
    [
        new($"{Bsr}.1.4.1.2.{IndexOf(zone)}", TypeOf(winner.Address)),
        new($"{Bsr}.1.4.1.3.{IndexOf(zone)}", winner.Address),
        new($"{Bsr}.1.4.1.4.{IndexOf(zone)}", (uint)winner.Priority),
    ]);

    /// <summary>pimBsrCandidateBSRElectedBSR.</summary>
    public static Trap CandidateBsrWinElection(ScopeZone zone) => new(Bsr, 2, [new($"{Bsr}.1.3.1.6.{IndexOf(zone)}", True)]);

    private static int TypeOf(Address address) => address.Family.Pick(1, 2);

    /// <summary>A name has 32 bits and an InterfaceIndex 31, so the kind is written in fewer.</summary>
    private static uint IndexOf(InterfaceName name) =>
        name.IsPort ? 1u << 30 | name.Bits & 0x3FFF_FFFF : (uint)name.Kind << 24 | (uint)name.Index;

    /// <summary>1 and 2 for all groups of IPv4 and of IPv6, an IPv6 zone's scope, or an IPv4 zone's first group as a number.</summary>
    private static uint IndexOf(ScopeZone zone) => zone.IsGlobal ? (uint)TypeOf(zone.Range.Address)
        : zone.Range.Family.Pick((uint)zone.Range.Address.Low, (uint)(zone.Range.Address.High >> 48 & 0xF));
}
