using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Explaining;

/// <summary>One verdict being reached: what every check asks of the router, and what has been found in order so far.</summary>
internal sealed class Inquiry(RouterState state, Findings findings, Channel channel, InterfaceName outgoing)
{
    private readonly List<string> passed = [];

    public RouterState State => state;

    public Channel Channel => channel;

    public Address Source => channel.Source;

    public Address Group => channel.Group;

    public Family Family => channel.Family;

    public InterfaceName Outgoing => outgoing;

    public Audience Audience { get; init; }

    public Topology Topology => state.Topology;

    public RouterSettings Settings => state.Settings;

    /// <inheritdoc cref="Findings.Chassis"/>
    public RouterSettings Chassis => findings.Chassis;

    public GroupMapping Mapping => Topology.Rps[Family].Find(Group);

    public Meter Meter { get; } = new(findings.Samples);

    public Remedies Say => new(Settings, Family);

    /// <summary>The group's entries in the routing table.</summary>
    public IEnumerable<SlotCopy> Slots => findings.Found.Slots.Where(slot => slot.Bridge.IsNone);

    /// <summary>The (S,G), which is empty if no source is known.</summary>
    public SlotCopy Own => Source.IsAny ? Nothing : SlotOf(InterfaceName.None, channel);

    public SlotCopy Shared => SlotOf(InterfaceName.None, Channel.Shared(Group));

    /// <summary>For asking the very rules that derive the entry.</summary>
    public EntryDraft Draft => field ??= new(new(channel, Mapping, Own.Facts, Shared.Facts, Topology), Own.Entry);

    private SlotCopy Nothing => new(InterfaceName.None, channel, null, []);

    public SlotCopy SlotOf(InterfaceName bridge, Channel of) =>
        findings.Found.Slots.FirstOrDefault(slot => slot.Bridge == bridge && slot.Channel == of) ?? Nothing;

    public MulticastLink? LinkOf(InterfaceName name) => Topology.Multicast[Family].GetValueOrDefault(name);

    public PortFact? PortOf(InterfaceName name) => state.Facts.Find(PortFact.KeyOf(name)) as PortFact;

    public string Age(Instant since) => Page.Clock(state.Since(since));

    /// <summary>Notes something that is in order. It returns null, so that a check can end with it.</summary>
    public Finding? Pass(string what)
    {
        passed.Add(what);
        return null;
    }

    public Verdict Conclude(Finding finding) =>
        new(Source, outgoing.IsNone ? null : outgoing, passed, finding.Cause, finding.Reason, finding.Remedy)
        {
            Addresses = [.. (Topology.Links.GetValueOrDefault(outgoing)?.Addresses ?? []).Select(own => own.Address)],
        };
}
