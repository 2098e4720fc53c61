namespace Fabric.Protocols.Chassis;

/// <summary>What needs all line cards in one kernel, and so cannot be configured where a fabric link joins them.</summary>
internal static class FabricLinkRules
{
    /// <summary>Null if there is nothing of the kind.</summary>
    public static string? WhyNot(RouterSettings settings)
    {
        var lacking = settings.Vpns.Keys.Select(vpn => $"The VPN instance {vpn}")
            .Concat(settings.Interfaces.Keys.Where(name => name.IsTunnel || name.IsAggregate || name.IsOfDomain).Select(name => $"{name}"))
            .Concat(settings.Bridge.Vsis.All.Keys.Select(_ => "A VSI"));
        return lacking.Select(what => $"{what} needs all line cards on one host, and this chassis has a fabric link.").FirstOrDefault();
    }
}
