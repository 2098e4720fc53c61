namespace Fabric.Dataplane.Memory.Stack;

/// <summary>An Ethernet device as an <see cref="IpStack"/> sees it. It takes part in the families that it has addresses in.</summary>
internal interface IRoutedDevice
{
    InterfaceName Name { get; }

    /// <summary>The number by which routes name it.</summary>
    int Device { get; }

    MacAddress Mac { get; }

    int Mtu { get; }

    /// <summary>Enabled, and with carrier.</summary>
    bool IsUp { get; }

    IReadOnlyList<Prefix> Addresses { get; }

    /// <summary>Sends an untagged frame, and keeps the array.</summary>
    bool TrySend(byte[] frame);
}

internal static class RoutedDevices
{
    extension(IRoutedDevice device)
    {
        public bool Owns(Address address) => device.Addresses.Any(own => own.Address == address);

        public bool Speaks(Family family) => device.Name.IsMTunnel || device.Addresses.Any(own => own.Family == family);

        /// <summary>Its address on a neighbor's subnet, or else its first of that family.</summary>
        public Address AddressTowards(Address neighbor) =>
            device.Addresses.Where(own => own.Family == neighbor.Family).OrderBy(own => !own.Contains(neighbor)).FirstOrDefault().Address;

        public bool Transmit(MacAddress to, ushort type, ReadOnlySpan<byte> payload)
        {
            byte[] frame = [.. new byte[12], (byte)(type >> 8), (byte)type, .. payload];
            to.Write(frame);
            device.Mac.Write(frame.AsSpan(6));
            return device.TrySend(frame);
        }

        public bool Transmit(MacAddress to, IpPacket packet) => device.Transmit(to, packet.EtherType, packet.Bytes);
    }
}
