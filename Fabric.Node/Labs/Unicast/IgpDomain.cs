namespace Fabric.Node.Labs.Unicast;

/// <summary>One routing domain of a lab's stand-in for an IGP.</summary>
internal sealed record IgpDomain(RouteOrigin Protocol, IReadOnlyList<IgpMember> Members)
{
    public IReadOnlyList<InterfaceRule> Rules { get; init; } = [];

    public int Preference => Protocol switch
    {
        RouteOrigin.Ospf => 10,
        RouteOrigin.Isis => 15,
        _ => 100,
    };

    /// <summary>The cost of leaving by an interface, or null if it is not in the domain.</summary>
    public int? CostOf(string device, RoutedInterface link) =>
        Rules.FirstOrDefault(rule => rule.Device == device && rule.Interface == link.Name) switch
        {
            { Cost: null } => null,
            _ when link.IsLoopback => 0,
            var rule => rule?.Cost ?? 1,
        };
}

/// <summary>A device's public instance, or one of its VPN instances.</summary>
internal sealed record IgpMember(string Device, string? Instance, int Line)
{
    public IReadOnlyList<RouteOrigin> Redistributes { get; init; } = [];

    /// <summary>Its name as a node of the graph.</summary>
    public string Router => RouterOf(Device, Instance);

    public static string RouterOf(string device, string? instance) => instance is null ? device : $"{device} {instance}";
}

/// <summary>An interface's cost; without one, it is left out of the domain.</summary>
internal sealed record InterfaceRule(string Device, string Interface, int? Cost, int Line);
