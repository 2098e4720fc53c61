namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// The choice among the paths to one destination (RFC 4271, 9.1.2; RFC 4456, 9). Each step keeps the best of those that are left,
/// because MEDs are compared only within one neighboring AS, and so no ordering of pairs would be the same for every order of arrival.
/// </summary>
internal static class Decision
{
    /// <summary>Null if none is valid.</summary>
    public static BgpPath? Best(IReadOnlyList<BgpPath> paths, uint defaultLocalPreference)
    {
        if (paths is [var only]) return only.IsValid ? only : null;
        var left = paths.Where(path => path.IsValid).ToList();
        if (left is []) return null;

        var first = left.Min(BeforeMed);
        left.RemoveAll(path => BeforeMed(path) != first);
        return left.Where(path => !left.Exists(other => HasLowerMed(other.Attributes, path.Attributes))).MinBy(AfterMed);

        (int, long, bool, int, PathOrigin) BeforeMed(BgpPath path) => (
            -path.PreferredValue, -(long)(path.Attributes.LocalPreference ?? defaultLocalPreference), path.From is not null,
            path.Attributes.AsPath.Length, path.Attributes.Origin);
    }

    /// <summary>The same paths, with the best first.</summary>
    public static ValueList<BgpPath> Ranked(List<BgpPath> paths, uint defaultLocalPreference) =>
        Best(paths, defaultLocalPreference) is { } best && paths.Remove(best) ? [best, .. paths] : [.. paths];

    private static bool HasLowerMed(PathAttributes a, PathAttributes b) =>
        a.AsPath.Nearest == b.AsPath.Nearest && (a.Med ?? 0) < (b.Med ?? 0);

    private static (bool, uint?, Address?, int, Address?) AfterMed(BgpPath path) => (
        path.From?.IsExternal is not true, path.Via?.Metric, path.Attributes.Originator ?? path.From?.Id, path.Attributes.Clusters.Count,
        path.From?.Address);
}
