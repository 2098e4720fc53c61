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

    /// <summary>False if it is refused at a limit, or leaves what the port had not joined.</summary>
    public bool Take(Attachment at, Address host, MembershipVersion version, GroupRecord record)
    {
        var port = Open(at);
        var isMember = port.Groups.Contains(record.Group);
        if (record.IsLeaving && !isMember) return version is MembershipVersion.V3;
        if (!isMember && port.Groups.Count >= bridge.Options.GroupLimitAt(at))
        {
            if (port.Refusals.Begins(bridge.Now))
                bridge.Notify("group-limit", $"{at.Port} has {port.Groups.Count} groups in {bridge.Name}.");
            if (!Replace(port, port.Groups)) return false;
        }

        while (!HasRoomFor(record))
        {
            if (bridge.Budget.BeginsEpisode(bridge.Now))
                bridge.Notify("entry-limit", $"There is no room for {record.Group} in {bridge.Name}.");
            if (!Replace(port, port.Groups.Where(group => group != record.Group && PortsOf(group).All(other => other == at)))) return false;
        }

        port.Table.Open(record.Group)?.OnRecord(host, version, record);
        return true;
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

    private bool HasRoomFor(GroupRecord record)
    {
        var isWhole = record.Type is RecordType.IsExclude or RecordType.ToExclude && !entries.ContainsKey(Channel.Shared(record.Group));
        var fresh = (isWhole ? 1 : 0) + record.Sources.Count(source => !entries.ContainsKey(new(source, record.Group)));
        return fresh == 0 || record.IsLeaving
            || bridge.Budget.Set(bridge.Name, bridge.Family, bridge.Options.All, entries.Count + fresh, ifRoom: true);
    }

    /// <summary>Drops the first of these groups of a port, if it is set to. Otherwise the new group is counted as refused.</summary>
    private bool Replace(MemberPort port, IEnumerable<Address> candidates)
    {
        var isAllowed = bridge.Options.PolicyAt(port.At, policies => policies.ReplacesGroups) is not null;
        var victim = isAllowed ? candidates.Select(port.Table.Find).FirstOrDefault() : null;
        victim?.Reset(null);
        bridge.Count(victim is null ? Counter.OverLimit : Counter.GroupReplaced);
        return victim is not null;
    }

    private sealed class Group
    {
        public ItemTable<SnoopedMemberFact> Facts { get; } = new();

        public (int Round, Instant Until) Reported { get; set; }
    }
}
