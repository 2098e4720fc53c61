namespace Fabric.Protocols.Pim.Sparse;

/// <summary>When the groups of an ACL, or all, move from the shared tree to their sources' own.</summary>
/// <param name="GroupPolicy">The ACL.</param>
/// <param name="Kbps">The rate that a stream must pass; or one of the two constants.</param>
internal readonly record struct SptRule(int? GroupPolicy, long Kbps)
{
    public const long AtOnce = -1, Never = long.MaxValue;

    public bool IsByRate => Kbps is not (AtOnce or Never);

    public static SptRule For(RouterSettings settings, Address group)
    {
        foreach (var rule in settings.Pim[group.Family].SptRules)
        {
            if (settings.Permits(rule.GroupPolicy, group)) return rule;
        }

        return new(null, AtOnce);
    }

    /// <summary>Whether a stream's new rate changes the answer, and so is worth telling the MPU.</summary>
    public bool IsNewlyPassed(long told, long measured) => told <= Kbps && measured > Kbps;
}

/// <summary>A count of bytes at the start of an interval over which a rate is measured.</summary>
internal readonly record struct RateSample(Instant At, long Bytes)
{
    public long KbpsUntil(RateSample later) => (later.Bytes - Bytes) * 8 / Math.Max(1, later.At.Milliseconds - At.Milliseconds);
}
