using Fabric.Protocols.Domains;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>An entry being derived: what every mode asks of the facts, and what the rules have decided so far.</summary>
internal sealed class EntryDraft(EntryInput input, RouteEntry? before)
{
    private readonly List<Item> items = new(2);
    private Instant since = Instant.Never;
    private List<InterfaceName>? claimed;

    public Channel Channel => input.Channel;

    public Address? Rp => input.Mapping.Rp;

    public TreeFact[] Facts => input.Facts;

    public TreeFact[] GroupFacts => input.GroupFacts;

    public Topology Topology => input.Topology;

    public RouterSettings Settings => Topology.Settings;

    public TreeProtocol Members => Channel.Family.Pick(TreeProtocol.Igmp, TreeProtocol.Mld);

    public bool IsSourcePermitted => Settings.Permits(Settings.Pim[Channel.Family].SourcePolicy, Channel.Source, Channel.Group);

    /// <summary>When the entry began, as far as it has been listed or remembers; never if it is not listed and was not.</summary>
    public Instant Since
    {
        get
        {
            var oldest = Instant.Min(since, before?.Since ?? Instant.Never);
            foreach (var fact in Facts) oldest = fact is EntryAgeFact age ? Instant.Min(oldest, age.Since) : oldest;
            return oldest;
        }
    }

    /// <summary>Since when data has been coming in by any of <see cref="Links"/>; never if it has not.</summary>
    public Instant FlowingSince => Facts.OfType<FlowFact>().Where(flow => LinkOf(flow.Interface) is not null)
        .Select(flow => flow.Since).DefaultIfEmpty(Instant.Never).Min();

    public ReversePath? Upstream { get; set; }

    public Olist Downstreams { get; set; }

    public EntryFlags Flags { get; set; }

    /// <summary>AssertTrackingDesired: whether an Assert on an interface matters to this entry.</summary>
    public Func<InterfaceName, bool>? TracksAsserts { get; set; }

    /// <summary>Whether this router has a use for the channel's data if it comes in by an interface.</summary>
    public Func<InterfaceName, bool>? WantsBy { get; set; }

    /// <summary>The interfaces that are up, run multicast and are no boundary for the group.</summary>
    public IEnumerable<(InterfaceName Name, MulticastLink Link)> Links =>
        Topology.Multicast[Channel.Family].Where(each => LinkOf(each.Key) is not null).OrderBy(each => each.Key)
            .Select(each => (each.Key, each.Value));

    public static AssertFact? AssertOn(TreeFact[] facts, InterfaceName name)
    {
        foreach (var fact in facts)
        {
            if (fact is AssertFact assert && assert.Interface == name) return assert;
        }

        return null;
    }

    /// <summary>
    /// What the entry has noted of itself. A note counts before it has come back as a fact; otherwise the note and its removal,
    /// both under way, would cause each other without end.
    /// </summary>
    public T? Recall<T>() where T : EntryFact => before?.Items.OfType<T>().FirstOrDefault() ?? Facts.OfType<T>().FirstOrDefault();

    /// <summary>Null unless the interface is one of <see cref="Links"/>.</summary>
    public MulticastLink? LinkOf(InterfaceName name) =>
        Settings.Routing[Channel.Family].IsBoundary(name, Channel.Group)
            ? null
            : Topology.Multicast[Channel.Family].GetValueOrDefault(name);

    /// <summary>A path with the winner of the Asserts on its link, which makes RPF'; null if it crosses a boundary.</summary>
    public ReversePath? Contested(ReversePath? path, TreeFact[] facts) => path is null || LinkOf(path.Interface) is null ? null
        : AssertOn(facts, path.Interface)?.Rival is { } winner && (path.Gateway ?? path.Neighbor) is not null
            ? path with { AssertWinner = winner.Address }
        : path;

    public ReversePath? PathToSource() => Contested(
        DomainRules.PathToOwnSource(this) ?? DomainRules.PathByVector(this) ?? Topology.ReversePathTo(Channel.Source, Channel.Group),
        Facts);

    /// <summary>The links that the test picks, of those whose members want what these facts are about.</summary>
    public Olist MembersIn(TreeFact[] facts, Func<InterfaceName, bool> serves) => Olist.Of(
    [
        .. facts.OfType<MemberFact>().Where(member => !member.IsExcluded && serves(member.Interface))
            .Select(member => new Downstream(member.Interface, Members, member.Since)),
    ]);

    /// <summary>Whether a link's members of the group are to be without this source. A static member takes every source.</summary>
    public bool Excludes(InterfaceName name) =>
        Facts.Any(fact => fact is SourceFact { IsExcluded: true } source && source.Interface == name)
        && !GroupFacts.Any(fact => fact is StaticMemberFact member && member.Interface == name);

    /// <summary>Since when data has been coming in by an interface; never if it has not.</summary>
    public Instant FlowOn(InterfaceName? name)
    {
        var first = Instant.Never;
        foreach (var fact in Facts)
        {
            if (fact is FlowFact flow && flow.Interface == name) first = Instant.Min(first, flow.Since);
        }

        return first;
    }

    public bool HasFlowOn(InterfaceName? name) => !FlowOn(name).IsNever;

    /// <summary>Puts the entry in the routing table, for a reason that has held since then.</summary>
    public void List(Instant reason) => since = Instant.Min(since, reason);

    /// <summary>Puts it there for a reason that does not say since when it has held.</summary>
    public void List() => List(new(Instant.Never.Milliseconds - 1));

    public void Give(Item item) => items.Add(item);

    /// <summary>Has the cards tell of the flows of these forwarding orders, whatever the mode. Returns whether there is one.</summary>
    public bool Track(Func<ForwardingOrder, bool> picks)
    {
        var isFlowing = false;
        for (var i = 0; i < items.Count; i++)
        {
            if (items[i] is not ForwardingOrder order || !picks(order)) continue;
            if (order.Tracking is Tracking.None) items[i] = order with { Tracking = Tracking.Keepalive };
            isFlowing |= HasFlowOn(order.Incoming);
        }

        return isFlowing;
    }

    /// <summary>Whether the channel's Registers are still wanted; null unless they come to the group's RP.</summary>
    public bool? TakesRegisters { get; set; }

    /// <summary>Claims a link if it is contested: another router's data comes in by it, or there has been an Assert.</summary>
    public void Claim(InterfaceName name, Route? route, bool isRpTree)
    {
        var isContested = AssertOn(Facts, name) is not null || HasFlowOn(name) || AssertOn(GroupFacts, name)?.Named == Channel.Source;
        if (!isContested || LinkOf(name) is not { Neighbors.Count: > 0 } link) return;
        Give(new AssertOrder(name, Channel, AssertMetric.Of(route, isRpTree, link.Address)) { ProvokedAt = FlowOn(name) });
        (claimed ??= []).Add(name);
    }

    public RouteEntry? Finish()
    {
        var mode = input.Mapping.Mode;
        var tracking = mode is TreeMode.Dense ? Tracking.Keepalive : Tracking.Brief;
        foreach (var fact in Facts)
        {
            if (fact is RegisteredFact { Rp: var to }) StopUnlessTaken(to);
            else if (fact is AssertFact { Rival: not null, Named: null } lost && mode is not TreeMode.Dense) ForgetUnlessTracked(lost);
            else if (fact is FlowFact flow && mode is TreeMode.Bidir == Channel.Source.IsAny) DropUnlessForwarded(flow.Interface, tracking);
        }

        if (Settings.Bridge.Communities.Count > 0) ServeCommunity();
        if (Settings.Routing[Channel.Family].DownstreamLimit is { } limit) KeepOldest(limit);
        if (since.IsNever && items.Count == 0) return null;
        if (!since.IsNever && Since < since) Give(new EntryAgeFact(Channel, since = Since));
        var protocol = mode switch
        {
            TreeMode.SourceSpecific => TreeProtocol.PimSsm,
            TreeMode.Sparse => TreeProtocol.PimSm,
            TreeMode.Dense => TreeProtocol.PimDm,
            TreeMode.Bidir => TreeProtocol.PimBidir,
            _ => Members,
        };
        return new(Channel, protocol, since, Upstream, Downstreams.Without(Upstream?.Interface).WithDomains().All)
        {
            Rp = Rp,
            Flags = Flags | (since.IsNever ? EntryFlags.Unlisted : 0) | (Channel.Source.IsAny ? EntryFlags.Wc : 0),
            Items = new([.. items]),
        };
    }

    /// <summary>A super VLAN's members get what comes in by it too. The forwarder leaves out the sub-VLAN that it came from.</summary>
    private void ServeCommunity()
    {
        if (Upstream?.Interface is not { } name || LinkOf(name) is not { IsCommunity: true, ServesMembers: true }) return;
        var isWanted =
            MembersIn(Facts, name.Equals).Contains(name) || (MembersIn(GroupFacts, name.Equals).Contains(name) && !Excludes(name));
        var at = items.FindIndex(item => item is ForwardingOrder order && order.Incoming == name);
        if (isWanted && at >= 0 && items[at] is ForwardingOrder own)
            items[at] = own with { Outgoing = [.. own.Outgoing.Union([name]).Order()] };
    }

    private void KeepOldest(int limit)
    {
        var ages = Downstreams.All.ToLookup(each => each.Interface, each => each.Since);
        for (var i = 0; i < items.Count; i++)
        {
            if (items[i] is not ForwardingOrder order || order.Outgoing.Count <= limit) continue;
            items[i] = order with { Outgoing = [.. order.Outgoing.OrderBy(name => ages[name].FirstOrDefault()).Take(limit).Order()] };
        }
    }

    private void StopUnlessTaken(Address to)
    {
        if (TakesRegisters is not true) Give(new RegisterStopOrder(Channel, to, IsMisaddressed: TakesRegisters is null));
    }

    private void ForgetUnlessTracked(AssertFact lost)
    {
        if (TracksAsserts?.Invoke(lost.Interface) is not true) Give(new AssertOrder(lost.Interface, Channel, AssertMetric.Infinite));
    }

    /// <summary>Data that fails the RPF check gets an entry of its own, or every packet of it would be punted.</summary>
    public void DropUnlessForwarded(InterfaceName incoming, Tracking tracking)
    {
        if (items.Exists(item => item is ForwardingOrder order && order.Incoming == incoming)) return;
        Give(new ForwardingOrder(incoming, Channel, [])
        {
            Tracking = tracking,
            IsContested = claimed?.Contains(incoming) is true,
            FailsRpf = !since.IsNever && Upstream?.Interface != incoming,
        });
    }
}
