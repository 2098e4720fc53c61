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
        if (new HostFilter(host.Mode, host.Sources).After(record) is not { } filter) return;
        var due = bridge.Now + bridge.Options.Membership.MembershipInterval;
        if (filter.IsEmpty) hosts.Remove(host.Key);
        else hosts.Set(host with { Mode = filter.Mode, Sources = filter.Sources, Due = due });
    }

    public void Reset(ResetSnooping reset) =>
        hosts.RemoveWhere(host => reset.Covers(host.At) && reset.Channels.Contains(host.Channel));

    public void Tick() => hosts.RemoveDue();
}
