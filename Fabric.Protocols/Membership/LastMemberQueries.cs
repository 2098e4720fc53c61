namespace Fabric.Protocols.Membership;

/// <summary>The specific queries that one group is still owed (RFC 9776, 6.6.3).</summary>
internal sealed class LastMemberQueries
{
    private readonly Dictionary<Address, int> sourcesLeft = [];
    private int groupLeft;
    private Instant groupDue = Instant.Never;
    private Instant sourcesDue = Instant.Never;

    public Instant Due => Instant.Min(groupDue, sourcesDue);

    public void AskForGroup(int count, Instant now) => (groupLeft, groupDue) = (count, now);

    public void AskFor(Address source, int count, Instant now) => (sourcesLeft[source], sourcesDue) = (count, now);

    /// <summary>Sends what is due, with the S flag wherever a member has answered since. Returns whether more are owed.</summary>
    public bool Send(Querier querier, Instant now, GroupFact group, Func<Address, SourceFact?> find)
    {
        var (answered, again) = (now + querier.Options.LastMemberQueryTime, now + querier.Options.LastMemberQueryInterval);
        if (groupDue <= now)
        {
            // Before IGMPv3 there is no S flag, and an answer ends the queries (RFC 2236, section 7).
            var isAnswered = group.Expires > answered;
            if (!isAnswered || querier.Options.Version is MembershipVersion.V3) querier.QueryGroup(group.Group, isAnswered);
            groupDue = --groupLeft > 0 ? again : Instant.Never;
        }

        if (sourcesDue <= now)
        {
            var wanted = sourcesLeft.Keys.Where(source => find(source) is { IsExcluded: false });
            foreach (var alike in wanted.GroupBy(source => find(source)?.Expires > answered))
            {
                querier.QuerySources(group.Group, alike, suppress: alike.Key);
            }

            foreach (var source in sourcesLeft.Keys.ToArray())
            {
                if (--sourcesLeft[source] == 0) sourcesLeft.Remove(source);
            }

            sourcesDue = sourcesLeft.Count > 0 ? again : Instant.Never;
        }

        return !Due.IsNever;
    }
}
