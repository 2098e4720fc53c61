using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Members;

/// <summary>The members that one bridge keeps, by port and by group, and the limits on them.</summary>
/// <param name="bridge">Where it runs.</param>
/// <param name="ask">Sends a query by one port.</param>
internal sealed class BridgeMembers(BridgeContext bridge, Action<Attachment, Query> ask)
{
    /// <summary>How many of a port's groups are tried for one whose end makes room, so that a refusal costs little.</summary>
    private const int MostCandidates = 64;

    private readonly Dictionary<Attachment, MemberPort> ports = [];
    private readonly Dictionary<Address, Group> groups = [];

    // An entry is a (*,G) or an (S,G), with how many facts there are of it.
    private readonly Dictionary<Channel, int> entries = [];

    // Goes up whenever the routers are to hear of every group anew.
    private int round = 1;

    public Agenda<GroupState> Agenda { get; } = new();

    public Instant Deadline => Agenda.Next;

    public IEnumerable<Fact> Facts => groups.Values.SelectMany(group => group.Facts);

    public IEnumerable<Address> Groups => groups.Keys;

    /// <summary>Told of each group whose members now want something else.</summary>
    public Action<Address>? OnChanged { get; set; }

    /// <summary>Whether the switch plays a host that has joined a group at a place.</summary>
    public Func<Attachment, Address, bool> IsSimulated { get; set; } = (_, _) => false;

    private Prefix Everything => new(Address.Any(bridge.Family), 0);

    public IEnumerable<SnoopedMemberFact> FactsOf(Address group) => groups.GetValueOrDefault(group)?.Facts ?? [];

    public IEnumerable<Attachment> PortsOf(Address group) => FactsOf(group).Select(fact => fact.At);

    public void Restore(IEnumerable<SnoopedMemberFact> earlier, Instant soonest)
    {
        foreach (var facts in earlier.GroupBy(fact => fact.At))
        {
            foreach (var fact in facts) Apply(fact, removed: false);
            MemberFact[] members = [.. facts.Select(fact => fact.Member)];
            var port = ports[facts.Key] = new(bridge, this, facts.Key, members.OfType<StaticMemberFact>());
            port.Groups.UnionWith(members.OfType<GroupFact>().Select(fact => fact.Group));
            port.Table.Restore(members, soonest);
        }
    }

    /// <summary>As the guide has it, a port that is over a new limit loses all its groups, and joins again up to the limit.</summary>
    public void Reconfigure(bool forgetsAll)
    {
        var statics = bridge.Configured(port => port.StaticGroups);
        foreach (var (at, port) in ports.ToList())
        {
            var isGone = !bridge.Keeps(at);
            if (isGone || forgetsAll || port.Groups.Count > bridge.Options.GroupLimitAt(at)) port.Table.Reset(Everything, null);
            if (!statics.Contains(at)) port.Statics.Configure([]);
            if (isGone) ports.Remove(at);
        }

        foreach (var channels in statics) Open(channels.Key).Statics.Configure([.. channels]);
    }

    /// <summary>Returns as much of it as there was room for; null if none, or if an older host leaves what it had not joined.</summary>
    public GroupRecord? Take(Attachment at, Address host, MembershipVersion version, GroupRecord said)
    {
        var port = Open(at);
        var asksNothing = said.IsLeaving || (said.Sources.Count == 0 && !said.IsExcluding);
        if (asksNothing && !port.Groups.Contains(said.Group)) return version is MembershipVersion.V3 ? said : null;
        if (Fit(port, said) is not { } record) return null;
        port.Table.Open(record.Group)?.OnRecord(host, version, record);
        return record;
    }

    /// <summary>
    /// Whether routers need an older host's report or leave: a group's first report of a round, and its last member's leave.
    /// </summary>
    public bool IsNews(GroupRecord record)
    {
        if (!groups.TryGetValue(record.Group, out var group)) return true;
        if (record.IsLeaving)
        {
            if (group.Facts.Any(fact => ports[fact.At].Table.Find(record.Group)?.IsHeld is true)) return false;
            group.Reported = default;
            return true;
        }

        if (bridge.Options.All.SuppressesReports && group.Reported.Round == round && bridge.Now < group.Reported.Until) return false;
        group.Reported = (round, bridge.Now + bridge.Options.Membership.QueryInterval);
        return true;
    }

    /// <summary>A query has asked for a group or for all, or there is a new router.</summary>
    public void OnNewRound(Address? group)
    {
        if (group is null) round++;
        else if (groups.TryGetValue(group.Value, out var asked)) asked.Reported = default;
    }

    public void Reset(ResetSnooping reset)
    {
        var (sources, range) = reset.Channels;
        foreach (var port in ports.Values.Where(port => reset.Covers(port.At)))
            port.Table.Reset(range, sources.Length == 0 ? null : sources);
    }

    public void Tick()
    {
        while (Agenda.TakeDue(bridge.Now) is { } group) group.Tick();
        bridge.Budget.Set(bridge.Name, bridge.Family, bridge.Options.All, entries.Count);
    }

    public void Ask(Attachment at, Query query) => ask(at, query);

    public void Apply(SnoopedMemberFact fact, bool removed)
    {
        var address = fact.Channel.Group;
        if (!groups.TryGetValue(address, out var group)) groups[address] = group = new();
        var earlier = group.Facts.Apply(new(fact, removed));
        if (group.Facts.Count == 0) groups.Remove(address);
        if (removed) bridge.Withdraw(fact);
        else bridge.Publish(fact);

        if (!removed && earlier is not null && !fact.Changes(earlier)) return;
        var facts = entries.GetValueOrDefault(fact.Channel) + (!removed && fact.ShapesTree ? 1 : 0) - (earlier?.ShapesTree is true ? 1 : 0);
        if (facts == 0) entries.Remove(fact.Channel);
        else entries[fact.Channel] = facts;
        OnChanged?.Invoke(address);
    }

    private MemberPort Open(Attachment at) => ports.TryGetValue(at, out var port) ? port : ports[at] = new(bridge, this, at, []);

    /// <summary>
    /// Holds a record to the port's limit and the switch's. A new group takes the place of one other at most, and only if that makes
    /// room. What needs no new entry is still heard, or a host that asks for too much would lose what it has.
    /// </summary>
    private GroupRecord? Fit(MemberPort port, GroupRecord record)
    {
        var known = port.Table.Find(record.Group);
        var (isFull, fresh) = (known is null && port.Groups.Count >= bridge.Options.GroupLimitAt(port.At), FreshEntries(record, known));
        if (!isFull && HasRoom(0)) return record;
        if (isFull && port.Refusals.Begins(bridge.Now))
            bridge.Notify("group-limit", $"{port.At.Port} has {port.Groups.Count} groups in {bridge.Settings.NameOf(bridge.Name)}.");
        else if (!isFull && bridge.Budget.BeginsEpisode(bridge.Now))
            bridge.Notify("entry-limit", $"There is no room for {record.Group} in {bridge.Settings.NameOf(bridge.Name)}.");

        var replaces = known is null && bridge.Options.PolicyAt(port.At, policies => policies.ReplacesGroups) is not null;
        if (replaces && port.Groups.Take(MostCandidates).Where(group => HasRoom(FreedBy(port, group))).Select(port.Table.Find)
            .FirstOrDefault() is { } victim)
        {
            victim.Reset(null);
            bridge.Count(Counter.GroupReplaced);
            return record;
        }

        bridge.Count(Counter.OverLimit);
        var rest = record with { Sources = [.. record.Sources.Where(source => entries.ContainsKey(new(source, record.Group)))] };
        var isUseful = rest.IsExcluding || rest.Sources.Count > 0 || (known is not null && rest.Type is RecordType.ToInclude);
        return !isFull && isUseful && FreshEntries(rest, known) == 0 ? rest : null;

        bool HasRoom(int freed) =>
            fresh == 0 || bridge.Budget.Set(bridge.Name, bridge.Family, bridge.Options.All, entries.Count + fresh - freed, ifRoom: true);
    }

    /// <summary>Only in exclude mode does a source that is blocked need an entry.</summary>
    private int FreshEntries(GroupRecord record, GroupState? known) => record.Type is RecordType.Block && known?.IsExcluding is not true
        ? 0
        : (record.IsExcluding && !entries.ContainsKey(Channel.Shared(record.Group)) ? 1 : 0)
            + record.Sources.Count(source => !entries.ContainsKey(new(source, record.Group)));

    /// <summary>The entries that only this port's hosts keep.</summary>
    private int FreedBy(MemberPort port, Address group) =>
        port.Table.Find(group)?.Facts.OfType<MemberFact>().Count(fact => fact.ShapesTree && entries[fact.Channel] == 1) ?? 0;

    private sealed class Group
    {
        public ItemTable<SnoopedMemberFact> Facts { get; } = new();

        public (int Round, Instant Until) Reported { get; set; }
    }
}
