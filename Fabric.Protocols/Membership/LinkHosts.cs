using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>Host tracking on a routed link. It is for the operator, and decides nothing.</summary>
internal sealed class LinkHosts
{
    private readonly LinkContext link;
    private readonly IQuerier querier;
    private readonly TimedFacts<ItemKey, LinkHostFact> hosts;

    public LinkHosts(LinkContext link, IQuerier querier, IEnumerable<LinkHostFact> earlier, Instant soonest)
    {
        (this.link, this.querier, hosts) = (link, querier, new(link, fact => fact.Key));
        foreach (var fact in earlier) hosts.Set(fact with { Due = Instant.Max(fact.Due, soonest) });
        Reconfigure();
    }

    public Instant Deadline => hosts.Deadline;

    public IEnumerable<Fact> Facts => hosts.All;

    public void Reconfigure()
    {
        if (!querier.Options.TracksHosts) hosts.RemoveWhere(_ => true);
    }

    public void OnRecord(Address sender, GroupRecord record)
    {
        if (!querier.Options.TracksHosts) return;
        var fresh = new LinkHostFact(link.Name, sender, record.Group, link.Now);
        var host = hosts.Find(fresh.Key) ?? fresh;
        if (host.Filter.After(record) is not { } filter) return;
        if (filter.IsEmpty) hosts.Remove(host.Key);
        else hosts.Set(host with { Filter = filter, Due = link.Now + querier.Options.MembershipInterval });
    }

    public void Reset(Prefix groups) => hosts.RemoveWhere(host => groups.Contains(host.Group));

    public void Tick() => hosts.RemoveDue();
}

/// <summary>A host that has reported a group, while host tracking is on.</summary>
internal sealed record LinkHostFact(InterfaceName Interface, Address Host, Address Group, Instant Since)
    : TreeFact(Channel.Shared(Group)), ITimedFact
{
    public Instant Due { get; init; }

    public HostFilter Filter { get; init; }

    public override bool ShapesTree => false;

    public override ItemKey Key => new(ItemKind.LinkHost, Interface, Host, Group);

    public override Protocol Protocol => Group.Family.Membership;

    public static LinkHostFact Read(Unpacker from) => new(from.Interface(), from.Address(), from.Address(), from.Instant())
    {
        Due = from.Instant(),
        Filter = new((FilterMode)from.Byte(), from.List(each => each.Address())),
    };

    public override void Write(Packer packer) => packer.Interface(Interface).Address(Host).Address(Group).Instant(Since).Instant(Due)
        .Byte((byte)Filter.Mode).List(Filter.Sources, (each, source) => each.Address(source));

    public override bool Changes(Fact earlier) => false;
}
