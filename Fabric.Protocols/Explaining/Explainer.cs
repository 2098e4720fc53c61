using Fabric.Protocols.Commands;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Explaining;

/// <summary>Who is meant to get the packets on the outgoing link. A router that has heard nobody there cannot tell.</summary>
internal enum Audience
{
    Any,
    Hosts,
    Routers,
}

/// <summary>An <c>explain</c> command as it was typed. What it leaves out is null, or for the source unspecified.</summary>
internal sealed record Question(Channel Channel, InterfaceName? Outgoing, InterfaceName? Bridge, InterfaceName? Incoming)
{
    public Audience Audience { get; init; }

    /// <summary>In a VSI, the tag that tells one of the port's circuits from another.</summary>
    public int? Circuit { get; init; }

    public static Question Of(Arguments given)
    {
        var group = given.Get<Address>("group");
        var bridge = given.ValueOf("vsi") is string vsi ? InterfaceName.OfVsi(vsi)
            : given.FindNumber("vlan") is { } vlan ? InterfaceName.OfBridge(vlan) : default(InterfaceName?);
        return new(new(given.Find<Address>("source") ?? Address.Any(group.Family), group), given.Find<InterfaceName>("interface"), bridge,
            given.Find<InterfaceName>("incoming"))
        {
            Circuit = given.Has("vsi") ? given.FindNumber("vlan") : null,
            Audience = given.Has("hosts") ? Audience.Hosts : given.Has("routers") ? Audience.Routers : Audience.Any,
        };
    }
}

/// <summary>Chooses the sources and the interfaces that a question leaves open, and has a verdict reached for each pair.</summary>
internal sealed class Explainer(RouterState state, Findings findings, Question question)
{
    public const int MaxInterfaces = 8;

    private Address Group => question.Channel.Group;

    private Family Family => Group.Family;

    private RouterSettings Chassis => findings.Chassis;

    private GroupMapping Mapping => state.Topology.Rps[Family].Find(Group);

    /// <summary>Whether it is a port of bridges, and not a routed interface.</summary>
    public static bool IsBridged(RouterSettings chassis, InterfaceName name) =>
        name.MayBridge ? chassis.Interfaces.GetValueOrDefault(name) is not { IsRouted: true }
        : chassis.Interfaces.GetValueOrDefault(name)?.Tunnel is { IsVxlan: true };

    public Explanation Explain()
    {
        var sources = Sources();
        var (verdicts, isCutShort) = (new List<Verdict>(), sources.Count > GroupSurvey.MaxSources);
        foreach (var channel in sources.Take(GroupSurvey.MaxSources).Select(source => new Channel(source, Group)))
        {
            var outlets = Outlets(channel).Take(MaxInterfaces + 1).ToList();
            verdicts.AddRange(outlets.Take(MaxInterfaces).Select(outlet => Judge(channel, outlet)));
            isCutShort |= outlets.Count > MaxInterfaces;
        }

        return new(Group, Mapping.Mode, Mapping.Rp, verdicts, isCutShort, Chronicle.Of(state, findings, question.Channel));
    }

    private List<Address> Sources()
    {
        if (!question.Channel.Source.IsAny) return [question.Channel.Source];
        var known = findings.Found.Slots.SelectMany(slot => slot.Facts).Select(fact => fact.Channel.Source).Where(source => !source.IsAny);
        return [.. known.Distinct().Order().DefaultIfEmpty(question.Channel.Source)];
    }

    private Verdict Judge(Channel channel, (InterfaceName Name, InterfaceName Bridge) outlet)
    {
        var ask = Ask(outlet.Name);
        return outlet.Name.IsNone ? ask.Conclude(ask.RoutingOff() is { } off && !Chassis.SnoopedIn(Family).Any() ? off : Nobody(channel))
            : outlet.Bridge.IsNone ? RoutedVerdict.Of(ask)
            : new BridgedVerdict(ask, outlet.Bridge, question.Incoming, question.Circuit).Reach(gateway => RoutedVerdict.Of(Ask(gateway)));

        Inquiry Ask(InterfaceName name) => new(state, findings, channel, name) { Audience = question.Audience };
    }

    private static Finding Nobody(Channel channel) =>
        new(Cause.NoMembership, $"No host and no router has joined {channel}. Name the interface where one should have.");

    private IEnumerable<(InterfaceName Name, InterfaceName Bridge)> Outlets(Channel channel)
    {
        if (question.Outgoing is { } named)
        {
            var port = Chassis.Bridge.Aggregated.GetValueOrDefault(named, named);
            return [(port, IsBridged(Chassis, port) ? question.Bridge ?? BridgeOf(port) : InterfaceName.None)];
        }

        var ask = new Inquiry(state, findings, channel, InterfaceName.None);
        var registers = Mapping.Mode is TreeMode.Sparse && Way.ToSource(ask) is { IsDirect: true, Incoming.IsProviderSide: false };
        var wanting = ask.Own.Facts.Concat(ask.Shared.Facts).Where(fact => fact is MemberFact or JoinFact or PruneFact)
            .Select(fact => fact.Key.Interface).Union((ask.Own.Entry?.Downstreams ?? []).Select(each => each.Interface))
            .Where(name => name != InterfaceName.RegisterTunnel).Order();

        // Where a policy turns the hosts away, nothing shows that they have asked.
        var refusing = from name in state.Settings.Membership[Family].Interfaces.Keys
                       where state.Settings.MembershipOn(name, Family)?.Policy is { } policy
                           && ask.Say.GroupPolicy(policy.Acl, channel, "", []) is not null
                       orderby name
                       select name;
        InterfaceName[] routed =
            [.. registers ? [InterfaceName.RegisterTunnel] : Array.Empty<InterfaceName>(), .. wanting.Any() ? wanting : refusing];
        var ports = Members().Where(member => (question.Bridge ?? member.Domain) == member.Domain)
            .Select(member => (member.At.Port, member.Domain));
        return (question.Bridge is null ? routed : []).Select(name => (name, InterfaceName.None)).Concat(ports.Distinct().Order())
            .DefaultIfEmpty();
    }

    private IEnumerable<SnoopedMemberFact> Members() => findings.Found.Slots.SelectMany(slot => slot.Facts).OfType<SnoopedMemberFact>();

    /// <summary>The bridge in which a port has members, or else one that knows the group, or else the one of its untagged frames.</summary>
    private InterfaceName BridgeOf(InterfaceName port)
    {
        var vsis = Chassis.Bridge.Vsis;
        var circuits = vsis.Instances.Values.Where(each => each.Port == port && !each.Vsi.IsNone).Select(each => each.Vsi)
            .Concat(vsis.All.Where(each => each.Value.Tunnels.Contains(port)).Select(each => each.Key)).Order();
        var knowing = findings.Found.Slots.Where(slot => slot.Bridge.IsVlan && slot.Channel.Group == Group).Select(slot => slot.Bridge);
        return Members().Where(member => member.At.Port == port).Select(member => member.Domain)
            .Concat(knowing.Where(bridge => Chassis.AttachmentOf(port, bridge.Index) is not null)).Concat(circuits)
            .FirstOrDefault(InterfaceName.OfBridge(Chassis.Bridge.PortOf(port).Pvid));
    }
}
