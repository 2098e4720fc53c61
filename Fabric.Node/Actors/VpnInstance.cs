namespace Fabric.Node.Actors;

/// <summary>The names that facts are kept under.</summary>
internal static class VpnInstance
{
    public const string Public = "public";

    /// <summary>For the facts of the whole chassis, such as its configuration.</summary>
    public const string None = "";
}
