using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Members;

/// <summary>
/// The hosts that a switch plays: a simulated one on each port that is set to have one, and the proxy that speaks for all.
/// They leave no facts, since one that starts again reports its groups afresh.
/// </summary>
/// <param name="bridge">Where they run.</param>
/// <param name="members">Whom the proxy speaks for.</param>
/// <param name="receive">Takes a simulated host's report as if it had come in by its port.</param>
/// <param name="routers">Whom the proxy speaks to.</param>
internal sealed class OwnHosts(BridgeContext bridge, BridgeMembers members, Action<Heard, Report> receive, RouterPorts routers)
{
    private readonly Dictionary<Attachment, MemberHost> simulated = [];
    private readonly HashSet<Address> changed = [];
    private HashSet<Attachment> upstream = [];
    private MemberHost? proxy;

    public Instant Deadline =>
        simulated.Values.Aggregate(proxy?.Deadline ?? Instant.Never, (soonest, host) => Instant.Min(soonest, host.Deadline));

    public void Reconfigure()
    {
        var joins = bridge.Configured(port => port.HostJoins);
        foreach (var at in simulated.Keys.Where(at => !bridge.Keeps(at)).ToList()) simulated.Remove(at);
        foreach (var at in joins.Select(each => each.Key).Where(at => !simulated.ContainsKey(at)))
            simulated[at] = new(new InnerLink(bridge), report => receive(Spoken(at, report), report));
        foreach (var (at, host) in simulated)
        {
            var sources = joins[at].ToLookup(channel => channel.Group, channel => channel.Source);
            host.Configure(bridge.Options.Own.Version);
            foreach (var group in host.Groups.Union(sources.Select(each => each.Key)).ToList())
                host.Set(group, Filter(group, sources[group].Any(source => source.IsAny), sources[group], []));
        }

        if (!bridge.Options.Own.IsProxy) (proxy, members.OnChanged) = (null, null);
        else if (proxy is null)
        {
            proxy = new(new InnerLink(bridge), report => bridge.Send(Spoken(default, report).Frame, routers.All));
            members.OnChanged = group => changed.Add(group);
            changed.UnionWith(members.Groups);
        }

        proxy?.Configure(bridge.Options.Own.Version);
    }

    public bool HasJoined(Attachment at, Address group) => simulated.GetValueOrDefault(at)?.Groups.Contains(group) is true;

    /// <summary>A query has come from a router's side.</summary>
    public void OnUpstreamQuery(Query query) => proxy?.Hear(query);

    /// <summary>A query has left by these places.</summary>
    public void OnQueryAt(Attachment[] places, Query query)
    {
        foreach (var at in simulated.Count == 0 ? [] : places) simulated.GetValueOrDefault(at)?.Hear(query);
    }

    public void TickSimulated()
    {
        foreach (var host in simulated.Values) host.Tick();
    }

    /// <summary>
    /// The merge of RFC 4605, 4.1. Static members stay unheard, as they do without a proxy. Those behind a router port speak for
    /// themselves, or two proxies between routers would keep each other's groups for ever.
    /// </summary>
    public void TickProxy()
    {
        if (proxy is not null && !upstream.SetEquals(routers.All))
        {
            upstream = [.. routers.All];
            changed.UnionWith(members.Groups);
        }

        foreach (var group in changed)
        {
            var interest = new GroupInterest(members.FactsOf(group).Where(fact => !fact.IsStatic && !upstream.Contains(fact.At)));
            var sources = interest.Sources.ToLookup(source => interest.Wanting(source).Any());
            proxy?.Set(group, Filter(group, interest.Wanting(Address.Any(bridge.Family)).Any(), sources[true], sources[false]));
        }

        changed.Clear();
        proxy?.Tick();
    }

    private HostOrder? Filter(Address group, bool wantsAll, IEnumerable<Address> wanted, IEnumerable<Address> unwanted) => wantsAll
        ? new(bridge.Name, group, FilterMode.Exclude, [.. unwanted.Order()])
        : wanted.Any() ? new(bridge.Name, group, FilterMode.Include, [.. wanted.Order()]) : null;

    private Heard Spoken(Attachment at, Report report)
    {
        var isLeave = report.Records.All(record => record.IsLeaving);
        var datagram = report.From((isLeave ? bridge.Options.Own.LeaveSource : bridge.Options.Own.ReportSource) ?? bridge.DefaultSource);
        bridge.Count(Counter.ReportSent);
        return new(at, bridge.Framed(datagram), datagram with { Dscp = bridge.Options.All.Dscp });
    }
}
