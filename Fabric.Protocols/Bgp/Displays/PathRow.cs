using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary>One path, as the displays of the routing table have it.</summary>
internal sealed record PathRow(
    Prefix Network, bool IsValid, bool IsBest, Advertiser? From, Address NextHop, ValueList<Hop> Hops, uint? Med, uint? LocalPreference,
    int PreferredValue, string AsPath, PathOrigin Origin, Address? Originator, ValueList<Address> Clusters)
{
    public string? RouteDistinguisher { get; init; }

    public Address? DefaultGroup { get; init; }

    public ValueList<string> Targets { get; init; }

    public Address? Connector { get; init; }

    public int? OutLabel { get; init; }

    public int? InLabel { get; init; }

    public static PathRow Of(Nlri nlri, BgpPath path, bool isBest) => new(
        nlri.Prefix, path.IsValid, isBest, path.From, path.Attributes.NextHop, path.Via?.Hops ?? [], path.Attributes.Med,
        path.Attributes.LocalPreference, path.PreferredValue, $"{path.Attributes.AsPath}", path.Attributes.Origin,
        path.Attributes.Originator, path.Attributes.Clusters)
    {
        RouteDistinguisher = nlri.Family.IsOfProvider ? $"{nlri.Distinguisher}" : null,
        DefaultGroup = nlri.Safi is Safi.Mdt ? nlri.Group : null,
        Targets = [.. path.Attributes.Targets.Select(target => $"{target}")],
        Connector = path.Attributes.Connector,
        OutLabel = path.Attributes.Label,
        InLabel = path.LocalLabel,
    };
}
