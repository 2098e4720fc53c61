using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Unicast;
using Fabric.Protocols.Membership;

namespace Fabric.Node.Labs;

/// <summary>A lab file as it was read: a network, and the steps that act on it and check it.</summary>
internal sealed record Lab(
    string File,
    string Name,
    IReadOnlyList<LabDevice> Devices,
    IReadOnlyList<LabHost> Hosts,
    IReadOnlyList<IReadOnlyList<End>> Links)
{
    public IReadOnlyList<IgpDomain> Igp { get; init; } = [];

    public IReadOnlyList<Step> Steps { get; init; } = [];
}

/// <summary>A router. Its configuration begins at <paramref name="ConfigLine"/> of the lab file.</summary>
internal sealed record LabDevice(string Name, bool IsRedundant, string Config, int ConfigLine);

internal sealed record LabHost(
    string Name,
    IReadOnlyList<Prefix> Addresses,
    IReadOnlyList<Address> Gateways,
    PerFamily<MembershipVersion> Versions)
{
    public End End => new(Name);

    public bool Speaks(Family family) => Addresses.Any(prefix => prefix.Family == family);

    /// <summary>What its streams come from: its first address of that family, and a link-local one only if there is no other.</summary>
    public Address SourceAddress(Family family) =>
        Addresses.Where(prefix => prefix.Family == family).OrderBy(prefix => prefix.Address.IsLinkLocal).First().Address;
}
