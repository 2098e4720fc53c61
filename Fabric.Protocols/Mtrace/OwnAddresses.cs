using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Mtrace;

/// <summary>Which of the router's addresses a trace names, and which link another address is on.</summary>
internal static class OwnAddresses
{
    extension(Topology topology)
    {
        /// <summary>An interface's address that is not link-local: in the subnet of the other address, if it has one there.</summary>
        public Address? GlobalOn(InterfaceName name, Address other) => (topology.Links.GetValueOrDefault(name)?.Addresses ?? [])
            .Where(own => own.Family == other.Family && !own.Address.IsLinkLocal)
            .OrderBy(own => (own.Address != other, !own.Contains(other))).Select(own => (Address?)own.Address).FirstOrDefault();

        /// <summary>An address to send from: that of the interface toward the other address, or else the router's lowest.</summary>
        public Address? GlobalToward(Address other) => (topology.Routes[other.Family].Find(other)?.Hops ?? [])
            .Select(hop => topology.GlobalOn(hop.Interface, other))
            .Concat(topology.OwnAddresses.Where(own => own.Family == other.Family && !own.IsLinkLocal).Order().Cast<Address?>())
            .FirstOrDefault(address => address is not null);

        /// <summary>The interface that has an address, or else whose subnet it is in; or none.</summary>
        public InterfaceName LinkWith(Address address) => topology.Links.Values.Where(link => link.IsUp && link.IsOnLink(address))
            .OrderBy(link => (!link.Owns(address), link.Name)).Select(link => link.Name).FirstOrDefault();

        public bool IsPimNeighbor(InterfaceName name, Address address) =>
            topology.Multicast[address.Family].GetValueOrDefault(name)?.NeighborWith(address) is not null;
    }
}
