namespace Fabric.Protocols.Vpns;

/// <summary>One VPN instance: how BGP tells its routes from others', and the router that it is.</summary>
internal sealed record VpnSettings
{
    /// <summary>How many a chassis may have.</summary>
    public const int Limit = 1024;

    public string? Description { get; init; }

    public VpnTag? Distinguisher { get; init; }

    public PerFamily<RouteTargets> Targets { get; init; } = new(new(), new());

    /// <summary>The settings that every instance shares, with its own interfaces and protocols.</summary>
    public RouterSettings Router { get; init; } = RouterSettings.Default;
}

/// <summary>The targets that an instance's routes carry, and those of which a route needs one to get in.</summary>
internal sealed record RouteTargets(ValueList<VpnTag> Export = default, ValueList<VpnTag> Import = default);
