namespace Fabric.Node.Actors;

/// <summary>The names that facts are kept under.</summary>
internal static class VpnInstance
{
    public const string Public = "public";

    /// <summary>For the facts of the whole chassis, such as its configuration.</summary>
    public const string None = "";

    private const string Prefix = "vpn ";

    /// <summary>A VPN instance may itself be called "public". Null is the public network.</summary>
    public static string Of(string? vpn) => vpn is null ? Public : Prefix + vpn;

    /// <summary>Null unless it is a VPN instance's.</summary>
    public static string? VpnOf(string name) => name.StartsWith(Prefix, StringComparison.Ordinal) ? name[Prefix.Length..] : null;
}
