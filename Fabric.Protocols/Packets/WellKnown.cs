namespace Fabric.Protocols.Packets;

/// <summary>The link-local groups that the protocols speak to.</summary>
internal static class WellKnown
{
    public static PerFamily<Address> AllHosts { get; } = Both("224.0.0.1", "ff02::1");

    public static PerFamily<Address> AllRouters { get; } = Both("224.0.0.2", "ff02::2");

    public static PerFamily<Address> AllPimRouters { get; } = Both("224.0.0.13", "ff02::d");

    /// <summary>Where IGMPv3 and MLDv2 reports go.</summary>
    public static PerFamily<Address> AllReportRouters { get; } = Both("224.0.0.22", "ff02::16");

    /// <summary>Auto-RP's groups, which are routed: where candidates announce, and where their agent tells the outcome.</summary>
    public static Address AutoRpAnnounce { get; } = Address.Parse("224.0.1.39");

    public static Address AutoRpDiscovery { get; } = Address.Parse("224.0.1.40");

    public static bool IsAutoRp(Address group) => group == AutoRpAnnounce || group == AutoRpDiscovery;

    private static PerFamily<Address> Both(string ipv4, string ipv6) => new(Address.Parse(ipv4), Address.Parse(ipv6));
}
