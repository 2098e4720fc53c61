using Fabric.Protocols.Links;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Members;

/// <summary>Each host's own filters, as its reports tell them. They are for the operator, and decide nothing.</summary>
internal sealed class HostTracker
{
    private readonly BridgeContext bridge;
    private readonly TimedFacts<ItemKey, TrackedHostFact> hosts;

    public HostTracker(BridgeContext bridge, IEnumerable<TrackedHostFact> earlier)
    {
        (this.bridge, hosts) = (bridge, new(bridge, fact => fact.Key));
        foreach (var fact in earlier) hosts.Set(fact);
    }

    public Instant Deadline => hosts.Deadline;

    public IEnumerable<Fact> Facts => hosts.All;

    public void Reconfigure() => hosts.RemoveWhere(host => !bridge.Options.TracksHosts || !bridge.Keeps(host.At));

    public void OnRecord(Attachment at, Address address, GroupRecord record)
    {
        if (!bridge.Options.TracksHosts) return;
        var fresh = new TrackedHostFact(bridge.Name, at, address, record.Group, bridge.Now);
        var host = hosts.Find(fresh.Key) ?? fresh;

        // This answers a query for some sources, and says nothing of the rest of the filter.
        if (record.Type is RecordType.IsInclude && host.Mode is FilterMode.Exclude) return;
        var (mode, sources) = (record.Type, host.Mode) switch
        {
            (RecordType.IsExclude or RecordType.ToExclude, _) => (FilterMode.Exclude, record.Sources),
            (RecordType.ToInclude, _) => (FilterMode.Include, record.Sources),
            (RecordType.Block, FilterMode.Include) or (not RecordType.Block, FilterMode.Exclude) =>
                (host.Mode, host.Sources.Except(record.Sources)),
            _ => (host.Mode, host.Sources.Union(record.Sources)),
        };
        host = host with { Mode = mode, Sources = [.. sources.Order().Take(GroupTable.MaxSourcesOfGroup)] };
        if (host is { Mode: FilterMode.Include, Sources.Count: 0 }) hosts.Remove(host.Key);
        else hosts.Set(host with { Due = bridge.Now + bridge.Options.Membership.MembershipInterval });
    }

    public void Reset(ResetSnooping reset) =>
        hosts.RemoveWhere(host => reset.Covers(host.At) && reset.Channels.Contains(host.Channel));

    public void Tick() => hosts.RemoveDue();
}
