namespace Fabric.Protocols.Logging;

/// <summary>Some of a protocol's messages, which <c>debugging</c> can show.</summary>
/// <param name="Protocol">Whose they are.</param>
/// <param name="Module">The protocol, as the command names it.</param>
/// <param name="Name">The keyword that chooses them.</param>
/// <param name="Messages">How their names begin in <c>fabric decode</c>.</param>
internal sealed record DebugTopic(Protocol Protocol, string Module, string Name, params string[] Messages)
{
    /// <summary>A topic's place here is its bit in <see cref="DebugSwitches"/>, so a new one goes last.</summary>
    public static IReadOnlyList<DebugTopic> All { get; } =
    [
        .. Families.Both.SelectMany(Of),
        new(Protocol.Bfd, "bfd", "packet", "bfd"),
        new(Protocol.Msdp, "msdp", "source-active", "msdp-sa"),
        new(Protocol.Msdp, "msdp", "keepalive", "msdp-keepalive"),
        .. ((string[])["open", "update", "keepalive", "notification", "route-refresh"])
            .Select(name => new DebugTopic(Protocol.Bgp, "bgp", name, $"bgp-{name}")),
    ];

    private static IEnumerable<DebugTopic> Of(Family family)
    {
        var (membership, pim) = (family.Pick("igmp", "mld"), family.Pick("pim", "ipv6 pim"));
        return
        [
            new(family.Membership, membership, "query", "query"),
            new(family.Membership, membership, "report", "report"),
            new(family.Membership, membership, family.Pick("leave", "done"), "leave"),
            new(family.Snooping, $"{membership}-snooping", "packet", "query", "report", "leave"),
            new(family.Pim, pim, "neighbor", "pim-hello"),
            new(family.Pim, pim, "join-prune", "pim-join", "pim-prune", "pim-graft"),
            new(family.Pim, pim, "assert", "pim-assert"),
            new(family.Pim, pim, "register", "pim-register"),
            new(family.Pim, pim, "rp", "pim-bootstrap", "pim-candidate-rp", "auto-rp"),
            new(family.Pim, pim, "df", "pim-df"),
            new(family.Pim, pim, "state-refresh", "pim-state-refresh"),
        ];
    }
}

/// <summary>The topics that are shown, a bit for each, in either direction.</summary>
internal readonly record struct DebugSwitches(long Received, long Sent)
{
    public bool IsAnyOn => (Received | Sent) != 0;

    public static long BitsOf(Func<DebugTopic, bool> isIn) =>
        DebugTopic.All.Index().Where(each => isIn(each.Item)).Sum(each => 1L << each.Index);

    public IEnumerable<DebugTopic> Topics(bool isSent)
    {
        var bits = isSent ? Sent : Received;
        return DebugTopic.All.Where((_, index) => (bits >> index & 1) != 0);
    }
}
