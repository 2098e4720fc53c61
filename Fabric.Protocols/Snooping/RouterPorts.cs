using Fabric.Protocols.Links;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>A bridge's ports toward multicast routers: those that queries and Hellos come in by, and those that are configured.</summary>
internal sealed class RouterPorts
{
    private readonly BridgeContext bridge;
    private readonly TimedFacts<(Attachment At, bool IsStatic), RouterPortFact> ports;

    public RouterPorts(BridgeContext bridge, IEnumerable<RouterPortFact> earlier, Instant soonest)
    {
        (this.bridge, ports) = (bridge, new(bridge, fact => (fact.At, fact.IsStatic)));
        foreach (var fact in earlier) ports.Set(fact with { Due = Instant.Max(fact.Due, soonest) });
    }

    public Instant Deadline => ports.Deadline;

    public IEnumerable<Fact> Facts => ports.All;

    /// <summary>With the Vlan-interface.</summary>
    public IEnumerable<Attachment> All => ports.All.Select(fact => fact.At).Concat(bridge.Gateway);

    public bool Contains(Attachment at) => ports.Find((at, false)) is not null || ports.Find((at, true)) is not null;

    public bool Admits(Attachment at) => !bridge.Options.DeniesRoutersAt(at) || ports.Find((at, true)) is not null;

    /// <summary>Returns whether it is new.</summary>
    public bool Learn(Attachment at, TimeSpan lifetime)
    {
        if (at.IsGateway || bridge.Options.DeniesRoutersAt(at)) return false;
        var known = ports.Find((at, false));
        ports.Set(new(bridge.Name, bridge.Family, at, IsStatic: false, Instant.Max(bridge.Now + lifetime, known?.Due ?? default)));
        return known is null;
    }

    public void Reconfigure()
    {
        HashSet<Attachment> configured =
        [
            .. from port in bridge.Options.All.Ports
               where bridge.Name.IsVlan && port.Value.StaticRouterIn.Contains(bridge.Name.Index)
               let at = bridge.Settings.AttachmentOf(port.Key, bridge.Name.Index)
               where at is not null
               orderby port.Key
               select at.Value,
        ];
        ports.RemoveWhere(fact =>
            fact.IsStatic ? !configured.Remove(fact.At) : !bridge.IsLive(fact.At) || bridge.Options.DeniesRoutersAt(fact.At));
        foreach (var at in configured) ports.Set(new(bridge.Name, bridge.Family, at, IsStatic: true, Instant.Never));
    }

    public void Reset() => ports.RemoveWhere(fact => !fact.IsStatic);

    public void Tick() => ports.RemoveDue();
}
