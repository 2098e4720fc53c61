namespace Fabric.Dataplane.Hosting;

/// <summary>A unicast control packet. The payload is all that follows the IP header, checksums included.</summary>
internal sealed record HostPacket(Address Source, Address Destination, byte Protocol, byte[] Payload)
{
    public const byte Igmp = 2, Udp = 17, Pim = 103;

    public byte HopLimit { get; init; } = 64;

    public byte Dscp { get; init; }

    /// <summary>
    /// On sending, the link that it must leave by, or none to follow the routes.
    /// On receiving, the routed interface of any card that it came in by, or none.
    /// </summary>
    public InterfaceName Interface { get; init; }
}
