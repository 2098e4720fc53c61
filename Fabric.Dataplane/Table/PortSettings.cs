namespace Fabric.Dataplane.Table;

/// <summary>A row of the port table. Lists name ports and not devices, so changing a row touches no entry.</summary>
/// <param name="Device">The index of the device that frames leave by.</param>
/// <param name="Mac">The source address of routed copies.</param>
/// <param name="Mtu">The largest IP packet that may leave.</param>
/// <param name="Domain">The domain of untagged frames that come in; none for a port that forwards nothing in.</param>
/// <param name="IsLocal">Whether this forwarder receives on it. Another card's port is only sent to.</param>
/// <param name="Pvid">For a port that bridges in place of having a domain, the VLAN of its untagged frames; otherwise 0.</param>
internal readonly record struct PortSettings(int Device, MacAddress Mac, int Mtu, InterfaceName Domain, bool IsLocal, int Pvid = 0)
{
    /// <summary>A routed copy leaves only if its TTL, after this hop, is larger.</summary>
    public PerFamily<byte> MinimumTtl { get; init; }

    /// <summary>Whether this forwarder has anything to do with the frames that come in.</summary>
    public bool Receives => IsLocal && Device != 0 && (!Domain.IsNone || Pvid != 0);
}
