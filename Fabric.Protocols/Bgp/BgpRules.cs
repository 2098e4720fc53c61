namespace Fabric.Protocols.Bgp;

/// <summary>What BGP's lines must agree on among themselves.</summary>
internal static class BgpRules
{
    public static IEnumerable<string> ConflictsIn(RouterSettings settings) => settings.Bgp is not { } bgp ? [] :
        bgp.Peers.Keys.Union(bgp.Families.Values.SelectMany(family => family.Peers.Keys)).Order(StringComparer.Ordinal)
            .Select(name => FaultOf(bgp, name)).OfType<string>();

    private static string? FaultOf(BgpSettings bgp, string name)
    {
        var (options, isPeer) = (bgp.OptionsOf(name), BgpSettings.AddressesOf(name) is not null);
        var isExternal = isPeer ? options.As != bgp.As : options.Kind is GroupKind.External;
        return options switch
        {
            { Kind: null } when !isPeer => $"BGP has no group '{name}'.",
            { Kind: null, Group: { } group } => $"BGP peer {name} is a member of '{group}', and there is no such group.",
            { As: null } when isPeer => $"BGP peer {name} needs an as-number, or a group that has one.",
            { Kind: GroupKind.Internal } when options.As != bgp.As => $"{name} is internal, so its AS must be {bgp.As}.",
            { Kind: GroupKind.External } when options.As == bgp.As => $"{name} is external, so its AS cannot be {bgp.As}.",
            { Group: { } group } when bgp.Peers[group].As is { } number && number != options.As =>
                $"BGP peer {name} is a member of '{group}', so its AS must be {number}.",
            _ when isExternal && bgp.Families.Values.Any(family => family.OptionsOf(name, options.Group).IsClient) =>
                $"{name} is external, so it cannot be a reflect-client.",
            _ => null,
        };
    }
}
