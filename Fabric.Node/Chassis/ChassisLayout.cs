using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>What a chassis is made of.</summary>
/// <param name="IsRedundant">Two MPUs and a node for each line card, and not one node for all.</param>
/// <param name="Ports">Each port's network device; or, for the in-memory forwarder, its device number.</param>
/// <param name="Forwarder">Where its line cards forward.</param>
internal sealed record ChassisLayout(
    bool IsRedundant, IReadOnlyDictionary<InterfaceName, string> Ports, ForwarderKind Forwarder = ForwarderKind.Kernel)
{
    /// <summary>Every card of a chassis file, of which this host has only some; null for a chassis on one host.</summary>
    public IReadOnlyList<CardId>? Listed { get; init; }

    /// <summary>The slots of this host's line cards. A chassis without ports still has one card, for its loopbacks.</summary>
    public IReadOnlyList<int> Slots =>
        Ports.Count == 0 && Listed is null ? [1] : [.. Ports.Keys.Select(port => port.Slot ?? 1).Distinct().Order()];

    public IReadOnlyList<CardId> Cards =>
        Listed ?? [.. Enumerable.Range(0, IsRedundant ? 2 : 1).Select(CardId.Mpu), .. Slots.Select(CardId.LineCard)];

    /// <summary>The cards that share a node with this one.</summary>
    public IReadOnlyList<CardId> NodeOf(CardId card) => IsRedundant ? [card] : Cards;

    public Dictionary<InterfaceName, string> PortsOf(int slot) => Ports.Where(port => port.Key.Slot == slot).ToDictionary();
}

internal enum ForwarderKind
{
    /// <summary>eBPF, between network devices.</summary>
    Kernel,

    /// <summary>In each line card's process, between sockets in the state directory. It needs no privilege.</summary>
    Memory,
}
