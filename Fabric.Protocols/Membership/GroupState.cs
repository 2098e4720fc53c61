using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>
/// One group on one link (RFC 9776, 6.2 to 6.6). In the RFC's INCLUDE(A) and EXCLUDE(X,Y), A and X are the sources
/// whose timers run, and Y those without one.
/// </summary>
internal sealed class GroupState(GroupTable table, Address group) : Timed
{
    private readonly ItemTable<SourceFact> sources = new();
    private GroupFact? fact;
    private LastMemberQueries? queries;

    public IEnumerable<Fact> Facts => fact is null ? [] : sources.Append<Fact>(fact);

    public bool IsExcluding => fact?.Mode is FilterMode.Exclude;

    /// <summary>Whether it still has a member of the whole group who has not been doubted by a leave.</summary>
    public bool IsHeld => IsExcluding && fact?.Expires > Now + Options.LastMemberQueryTime;

    private Instant Now => table.Link.Now;

    private MembershipOptions Options => table.Querier.Options;

    private bool LeavesAtOnce => table.Querier.LeavesAtOnce(group);

    private bool IsMapped => table.Querier.IsMapped(group);

    public void Restore(GroupFact earlier, IEnumerable<SourceFact> itsSources, Instant soonest)
    {
        fact = earlier;
        foreach (var source in itsSources) Set(source with { Expires = Instant.Max(source.Expires, soonest) });
        Commit(earlier with { Expires = Instant.Max(earlier.Expires, soonest) });
    }

    public void OnRecord(Address sender, MembershipVersion version, GroupRecord record)
    {
        var (type, _, named) = record;
        var state = fact ?? new(table.Link.Name, group, Now);
        var membershipEnds = Now + Options.MembershipInterval;
        if (version is MembershipVersion.V1) state = state with { V1HostUntil = membershipEnds };
        if (type is RecordType.IsExclude && version is MembershipVersion.V2) state = state with { V2HostUntil = membershipEnds };

        // Only a mapping makes an older host name sources.
        if (type is RecordType.IsInclude && version < MembershipVersion.V3) state = state with { MappedUntil = membershipEnds };

        // Older hosts would not answer for their sources, and IGMPv1 hosts not in time for a leave either (7.3.2).
        var oldest = state.OldestHostAt(Now);
        if (oldest < MembershipVersion.V3 && type is RecordType.Block) return;
        if (oldest < MembershipVersion.V3 && type is RecordType.ToExclude) named = [];
        if (oldest < MembershipVersion.V2 && type is RecordType.ToInclude) return;

        var excluding = state.Mode is FilterMode.Exclude;
        if (!record.IsLeaving && state.LastReporter != sender) state = state with { LastReporter = sender };
        switch (type)
        {
            case RecordType.IsInclude or RecordType.Allow:
                foreach (var source in named) SetTimer(source, membershipEnds);
                break;
            case RecordType.ToInclude:
                foreach (var source in named) SetTimer(source, membershipEnds);
                QuerySources(sources.Select(source => source.Channel.Source).Except(named));
                if (excluding) state = QueryGroup(state);
                break;
            case RecordType.Block:
                if (excluding) AddUnknown(named, state.Expires);
                QuerySources(named);
                break;
            case RecordType.IsExclude or RecordType.ToExclude:
                KeepOnly(named);
                AddUnknown(named, !excluding ? Instant.Never : type is RecordType.IsExclude ? membershipEnds : state.Expires);
                if (type is RecordType.ToExclude) QuerySources(named);
                state = state with { Mode = FilterMode.Exclude, Expires = membershipEnds };
                break;
        }

        Commit(state);
    }

    /// <summary>Another querier asks for the last members, so this router waits no longer than it does (6.6.1).</summary>
    public void OnQuery(Query query)
    {
        if (fact is null) return;

        // Even hosts that are told to answer at once need time to be heard.
        var interval = query.MaxResponseTime > TimeSpan.Zero ? query.MaxResponseTime : Options.LastMemberQueryInterval;
        var ends = Now + interval * Options.LastMemberQueryCount;
        foreach (var source in query.Sources) LowerTimer(source, ends);
        if (query.Sources.Count > 0) return;
        if (fact.Mode is FilterMode.Exclude) Commit(fact with { Expires = Instant.Min(fact.Expires, ends) });
        else if (query.Version < MembershipVersion.V3 && IsMapped) LowerTimers(sources.Select(source => source.Channel.Source), ends);
    }

    /// <summary>Forgets these sources, or the whole group.</summary>
    public void Reset(Prefix? range)
    {
        if (fact is null) return;
        foreach (var source in sources.Where(source => range?.Contains(source.Channel.Source) is not false).ToArray()) Remove(source);
        Commit(range is null ? fact with { Mode = FilterMode.Include } : fact);
    }

    /// <summary>Sections 6.3 and 6.5.</summary>
    public void Tick()
    {
        if (fact is not { } state) return;
        if (state.Expires <= Now) state = state with { Mode = FilterMode.Include, Expires = Instant.Never };
        foreach (var source in sources.ToArray())
        {
            if (source.Expires > Now && !source.IsExcluded) table.Agenda.WakeBy(this, source.Expires);
            else if (state.Mode is FilterMode.Include) Remove(source);
            else Set(source with { Expires = Instant.Never });
        }

        if (queries?.Due <= Now)
        {
            // A group of mapped sources has no timer but theirs.
            var asked = state.Mode is FilterMode.Include && sources.Count > 0 && Options.Version < MembershipVersion.V3
                ? state with { Expires = sources.Max(source => source.Expires) }
                : state;
            queries = queries.Send(table.Querier, table.Link, asked, Find) ? queries : null;
        }

        Commit(state);
    }

    private SourceFact? Find(Address source) => sources.Find(ItemKey.Of(ItemKind.Source, table.Link.Name, new(source, group)));

    private void SetTimer(Address source, Instant expires)
    {
        var known = Find(source);
        if (known is null && (sources.Count >= GroupTable.MaxSourcesOfGroup || table.Sources >= GroupTable.MaxSources))
        {
            table.Link.Count(Counter.OverLimit);
            return;
        }

        Set(new(table.Link.Name, new(source, group), known is { IsExcluded: false } ? known.Since : Now, expires));
    }

    private bool LowerTimer(Address source, Instant ends)
    {
        if (Find(source) is not { IsExcluded: false } known || known.Expires <= ends) return false;
        Set(known with { Expires = ends });
        return true;
    }

    /// <summary>Returns the sources whose timers were longer.</summary>
    private List<Address> LowerTimers(IEnumerable<Address> some, Instant ends) =>
        [.. some.ToArray().Where(source => LowerTimer(source, ends))];

    private void AddUnknown(ValueList<Address> named, Instant expires)
    {
        foreach (var source in named)
        {
            if (Find(source) is null) SetTimer(source, expires);
        }
    }

    private void KeepOnly(ValueList<Address> named)
    {
        foreach (var source in sources.ExceptBy(named, source => source.Channel.Source).ToArray()) Remove(source);
    }

    /// <summary>"Send Q(G,A)" (6.6.3.2). An older version cannot ask, so sources left from before a change of version run out.</summary>
    private void QuerySources(IEnumerable<Address> doubted)
    {
        var ends = Now + Options.LastMemberQueryTime;
        if (LeavesAtOnce) LowerTimers(doubted, Now);
        else if (!table.Querier.IsLocal) return;
        else if (Options.Version is MembershipVersion.V3)
        {
            foreach (var source in LowerTimers(doubted, ends)) (queries ??= new()).AskFor(source, Options.LastMemberQueryCount, Now);
        }
        else if (IsMapped && LowerTimers(doubted, ends).Count > 0)
        {
            (queries ??= new()).AskForGroup(Options.LastMemberQueryCount, Now);
        }
    }

    /// <summary>"Send Q(G)" (6.6.3.1). A host's repeat of its leave does not start the queries again.</summary>
    private GroupFact QueryGroup(GroupFact state)
    {
        if (LeavesAtOnce) return state with { Expires = Now };
        var ends = Now + Options.LastMemberQueryTime;
        if (!table.Querier.IsLocal || state.Expires <= ends) return state;
        (queries ??= new()).AskForGroup(Options.LastMemberQueryCount, Now);
        return state with { Expires = ends };
    }

    private void Set(SourceFact source)
    {
        var earlier = sources.Put(source);
        if (earlier is null) table.Sources++;
        if (earlier != source) table.Link.Publish(source);
        table.Agenda.WakeBy(this, source.Expires);
    }

    private void Remove(SourceFact source)
    {
        sources.Remove(source.Key);
        table.Sources--;
        table.Link.Withdraw(source);
    }

    private void Commit(GroupFact state)
    {
        if (state.Mode is FilterMode.Include && sources.Count == 0)
        {
            if (fact is not null) table.Link.Withdraw(fact);
            (fact, Wakes) = (null, Instant.Never);
            table.Close(group);
            return;
        }

        if (state != fact) table.Link.Publish(fact = state);
        table.Agenda.WakeBy(this, Instant.Min(state.Expires, queries?.Due ?? Instant.Never));
    }
}
