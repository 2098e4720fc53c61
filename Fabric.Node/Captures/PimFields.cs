using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.Captures;

/// <summary>The name and the fields that <c>fabric decode</c> gives each PIM message. A name that labs know is theirs.</summary>
internal static class PimFields
{
    public static Decoded Of(PimMessage message) => message switch
    {
        Hello hello => new("pim-hello", Fields(hello)),
        JoinPrune m => new(NameOf(m), new { m.Upstream, Holdtime = Seconds(m.Holdtime), Groups = Fields(m.Groups) }),
        Graft m => new("pim-graft", new { m.Upstream, Groups = Fields(m.Groups) }),
        GraftAck m => new("pim-graft-ack", new { m.Upstream, Groups = Fields(m.Groups) }),
        Register m => new("pim-register", new { m.Channel.Source, m.Channel.Group, m.IsNull, m.IsBorder, m.Packet.Length }),
        RegisterStop m => new("pim-register-stop", new { m.Channel.Source, m.Channel.Group }),
        AssertMessage m => new("pim-assert", new { m.Channel.Source, m.Channel.Group, m.IsRpTree, m.Preference, m.Metric }),
        Bootstrap m =>
            new("pim-bootstrap", new { m.Bsr, m.Priority, m.HashLength, m.Tag, m.IsNoForward, Ranges = m.Ranges.Select(Fields) }),
        CandidateRpAdvertisement m => new("pim-candidate-rp", new { m.Rp, m.Priority, m.Holdtime, m.Ranges }),
        StateRefresh refresh => new("pim-state-refresh", Fields(refresh)),
        DfMessage election => new("pim-df", Fields(election)),
        _ => new("unsupported", new { Protocol = "pim", Type = (int)message.Type }),
    };

    private static string NameOf(JoinPrune message) =>
        message.Groups.Any(set => set.Joins.Count > 0) ? "pim-join"
        : message.Groups.Any(set => set.Prunes.Count > 0) ? "pim-prune"
        : "pim-join-prune";

    /// <summary>As on the wire, where 65535 never ends.</summary>
    private static int Seconds(TimeSpan holdtime) => (int)Math.Min(holdtime.TotalSeconds, ushort.MaxValue);

    private static object Fields(Hello hello) => new
    {
        Holdtime = Seconds(hello.Holdtime),
        hello.DrPriority,
        hello.GenerationId,
        LanDelayMs = (int?)hello.PruneDelay?.Propagation.TotalMilliseconds,
        OverrideIntervalMs = (int?)hello.PruneDelay?.Override.TotalMilliseconds,
        hello.PruneDelay?.TracksNeighbors,
        hello.StateRefreshInterval,
        hello.IsBidirCapable,
        hello.Addresses,
    };

    private static IEnumerable<object> Fields(ValueList<GroupSet> groups) =>
        groups.Select(set => new { set.Group, Joins = set.Joins.Select(Fields), Prunes = set.Prunes.Select(Fields) });

    private static object Fields(TreeSource source) => new
    {
        source.Address,
        IsSparse = source.Flags.HasFlag(SourceBits.Sparse),
        IsWildcard = source.Flags.HasFlag(SourceBits.Wildcard),
        IsRpTree = source.Flags.HasFlag(SourceBits.RpTree),
    };

    private static object Fields(BootstrapRange range) =>
        new { range.Groups.Prefix, range.Groups.IsBidir, range.Groups.IsZone, range.RpCount, range.Rps };

    private static object Fields(StateRefresh refresh) => new
    {
        refresh.Channel.Source,
        refresh.Channel.Group,
        refresh.Originator,
        refresh.Preference,
        refresh.Metric,
        refresh.MaskLength,
        refresh.Ttl,
        refresh.Interval,
        refresh.IsPruned,
        refresh.PrunesNow,
        refresh.OverridesAssert,
    };

    private static object Fields(DfMessage message) => new
    {
        message.Subtype,
        message.Rp,
        message.Preference,
        message.Metric,
        Target = message.Subtype is DfSubtype.Backoff or DfSubtype.Pass ? message.Target : (DfOffer?)null,
        IntervalMs = message.Subtype is DfSubtype.Backoff ? (int?)message.Interval.TotalMilliseconds : null,
    };
}
