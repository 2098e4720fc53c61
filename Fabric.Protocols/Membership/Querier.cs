using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>The querier election, which the lowest address wins (RFC 9776, 6.6.2), and the sending of queries.</summary>
internal sealed class Querier
{
    private readonly LinkContext link;
    private MembershipOptions configured;
    private int startupQueriesLeft;

    public Querier(LinkContext link, QuerierFact? earlier)
    {
        this.link = link;
        Options = configured = Configured;
        startupQueriesLeft = configured.StartupQueryCount;
        Fact = Local(link.Now);
        Set(earlier is { IsLocal: false } && earlier.Address < link.Address
            ? earlier with { Due = Instant.Max(earlier.Due, link.Now + configured.Under(earlier).QueryInterval) }
            : Fact);
    }

    public QuerierFact Fact { get; private set; }

    /// <summary>The options in force, with what has been adopted from another querier.</summary>
    public MembershipOptions Options { get; private set; }

    public bool IsLocal => Fact.IsLocal;

    private MembershipOptions Configured => link.Settings.MembershipOn(link.Name, link.Family) ?? new();

    public void Reconfigure()
    {
        var before = configured;
        configured = Configured;
        if (configured == before) return;

        // Hosts answer in the version of the last query, so they are told of a new one at once.
        var soonest = configured.Version != before.Version ? link.Now : link.Now + configured.QueryInterval;
        Set(IsLocal ? Local(Instant.Min(Fact.Due, soonest)) : Fact);
    }

    public void OnQuery(Address sender, Query query)
    {
        if (sender.IsAny || sender > Fact.Address) return;
        startupQueriesLeft = 0;
        var other = new QuerierFact(link.Name, sender, IsLocal: false, Instant.Never, query.Robustness, query.Interval);
        Set(other with { Due = link.Now + configured.Under(other).OtherQuerierPresentInterval });
    }

    public void Tick()
    {
        if (link.Now < Fact.Due) return;
        startupQueriesLeft = Math.Max(0, startupQueriesLeft - 1);
        Set(Local(link.Now + (startupQueriesLeft > 0 ? configured.StartupQueryInterval : configured.QueryInterval)));
        Send(QueryFor(Address.Any(link.Family), Options.MaxResponseTime));
    }

    public void QueryGroup(Address group, bool suppress) =>
        Send(QueryFor(group, Options.LastMemberQueryInterval) with { SuppressesRouters = suppress });

    public void QuerySources(Address group, IEnumerable<Address> sources, bool suppress)
    {
        foreach (var some in sources.Order().Chunk(Query.MaxSources(link.Family, link.Link.Mtu)))
        {
            Send(QueryFor(group, Options.LastMemberQueryInterval) with { SuppressesRouters = suppress, Sources = new(some) });
        }
    }

    private Query QueryFor(Address group, TimeSpan maxResponseTime) =>
        new(Options.Version, group, maxResponseTime) { Robustness = Options.Robustness, Interval = Options.QueryInterval };

    private void Send(Query query) => link.Send(query.From(link.Address), Counter.QuerySent);

    private QuerierFact Local(Instant due) => new(link.Name, link.Address, IsLocal: true, due);

    private void Set(QuerierFact fact)
    {
        (Fact, Options) = (fact, configured.Under(fact));
        link.Publish(fact);
    }
}
