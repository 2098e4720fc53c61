using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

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
    public bool Send(IQuerier querier, IMachineLink link, GroupFact group, Func<Address, SourceFact?> find)
    {
        var (now, options) = (link.Now, querier.Options);
        var (answered, again) = (now + options.LastMemberQueryTime, now + options.LastMemberQueryInterval);
        var query = options.QueryFor(group.Group, options.LastMemberQueryInterval);

        // The version may have changed to one without the query that is owed.
        if (groupDue <= now)
        {
            // Before IGMPv3 there is no S flag, and an answer ends the queries (RFC 2236, section 7).
            var isAnswered = group.Expires > answered;
            if (options.Version is MembershipVersion.V3 || (options.Version is MembershipVersion.V2 && !isAnswered))
                querier.Send(query with { SuppressesRouters = isAnswered });
            groupDue = --groupLeft > 0 ? again : Instant.Never;
        }

        if (sourcesDue <= now)
        {
            var wanted = sourcesLeft.Keys.Where(source => options.Version is MembershipVersion.V3 && find(source) is { IsExcluded: false });
            foreach (var alike in wanted.GroupBy(source => find(source)?.Expires > answered))
            {
                foreach (var some in alike.Order().Chunk(Query.MaxSources(link.Family, link.Mtu)))
                    querier.Send(query with { SuppressesRouters = alike.Key, Sources = new(some) });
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
