using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>The querier election, which the lowest address wins (RFC 9776, 6.6.2), and the sending of queries.</summary>
internal sealed class Querier : IQuerier
{
    private readonly LinkContext link;
    private MembershipOptions configured;
    private int startupQueriesLeft;

    public Querier(LinkContext link, QuerierFact? earlier)
    {
        this.link = link;
        Options = configured = Configured;
        Fact = Local(link.Now);
        Set(earlier is { IsLocal: false } && Beats(earlier.Address, link.Address)
            ? earlier with { Due = Instant.Max(earlier.Due, link.Now + configured.Under(earlier).QueryInterval) }
            : Fact);
        startupQueriesLeft = IsLocal ? configured.StartupQueryCount : 0;
    }

    public QuerierFact Fact { get; private set; }

    /// <summary>The options in force, with what has been adopted from another querier.</summary>
    public MembershipOptions Options { get; private set; }

    public bool IsLocal => Fact.IsLocal;

    private MembershipOptions Configured => link.Settings.MembershipOn(link.Name, link.Family) ?? new();

    /// <summary>Whether the other querier has let a query interval pass in silence.</summary>
    private bool IsOverdue => Fact.Due - link.Now < Options.OtherQuerierPresentInterval - Options.QueryInterval;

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
        if (sender.IsAny || !Beats(sender, link.Address)) return;

        // A third router that has only just started will yield to the querier too. One that succeeds a silent querier will not.
        if (Beats(Fact.Address, sender) && !IsOverdue) return;
        startupQueriesLeft = 0;
        var other = new QuerierFact(link.Name, sender, IsLocal: false, Instant.Never, query.Robustness, query.Interval);
        Set(other with { Due = link.Now + configured.Under(other).OtherQuerierPresentInterval });
    }

    public void Tick()
    {
        if (link.Now < Fact.Due) return;
        startupQueriesLeft = Math.Max(0, startupQueriesLeft - 1);
        Set(Local(link.Now + (startupQueriesLeft > 0 ? configured.StartupQueryInterval : configured.QueryInterval)));
        Send(Options.QueryFor(Address.Any(link.Family), Options.MaxResponseTime));
    }

    /// <summary>As in Comware, an ACL that is missing or empty narrows nothing here.</summary>
    public bool LeavesAtOnce(Address group) => Options is { FastLeave: { } fast, Version: > MembershipVersion.V1 }
        && (link.Settings.Acls[group.Family].GetValueOrDefault(fast.GroupPolicy ?? 0) is not { Rules.Count: > 0 } acl
            || acl.Permits(group));

    public bool IsMapped(Address group) =>
        link.Settings.IsSourceSpecific(group) && link.Settings.MappedSources(group, link.Name).Count > 0;

    public void Send(Query query) => link.Send(query.From(link.Address), Counter.QuerySent);

    /// <summary>MLD compares the interface identifiers, which are the last 64 bits (RFC 9777, 7.6.2).</summary>
    public static bool Beats(Address a, Address b) => a.Low != b.Low ? a.Low < b.Low : a < b;

    private QuerierFact Local(Instant due) => new(link.Name, link.Address, IsLocal: true, due);

    private void Set(QuerierFact fact)
    {
        (Fact, Options) = (fact, configured.Under(fact));
        link.Publish(fact);
    }
}
