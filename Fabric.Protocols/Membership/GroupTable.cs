using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Membership;

/// <summary>The groups of one link, what they share, and the limits on what its hosts can make the router hold.</summary>
internal sealed class GroupTable(IMachineLink link, IQuerier querier, Agenda<GroupState>? shared = null)
{
    public const int MaxGroups = 1 << 20;
    public const int MaxSources = 1 << 20;
    public const int MaxSourcesOfGroup = 4096;

    private readonly Dictionary<Address, GroupState> groups = [];

    public IMachineLink Link => link;

    public IQuerier Querier => querier;

    public Agenda<GroupState> Agenda { get; } = shared ?? new();

    /// <summary>The source records of all groups.</summary>
    public int Sources { get; set; }

    public IEnumerable<Fact> Facts => groups.Values.SelectMany(group => group.Facts);

    public GroupState? Find(Address group) => groups.GetValueOrDefault(group);

    /// <summary>The group's state, which is INCLUDE({}) if it is new; null at the limit.</summary>
    public GroupState? Open(Address group)
    {
        if (Find(group) is { } known) return known;
        if (groups.Count < querier.Options.GroupLimit) return groups[group] = new(this, group);
        link.Count(Counter.OverLimit);
        return null;
    }

    public void Close(Address group) => groups.Remove(group);

    public void Reset(Prefix range, Prefix? sources)
    {
        foreach (var (_, state) in groups.Where(group => range.Contains(group.Key)).ToList()) state.Reset(sources);
    }

    /// <summary>Takes up an earlier machine's facts, with no timer ending before <paramref name="soonest"/>, whatever the limit.</summary>
    public void Restore(IReadOnlyList<Fact> earlier, Instant soonest)
    {
        var sources = earlier.OfType<SourceFact>().ToLookup(source => source.Channel.Group);
        foreach (var fact in earlier.OfType<GroupFact>())
            (groups[fact.Group] = new(this, fact.Group)).Restore(fact, sources[fact.Group], soonest);
        foreach (var orphan in sources.Where(each => Find(each.Key) is null).SelectMany(each => each)) link.Withdraw(orphan);
    }
}
