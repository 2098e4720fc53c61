using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;

namespace Fabric.Node.LineCards.Bridges;

/// <summary>Carries snooped frames between the ports of every card and the bridges' actors. Any thread may call.</summary>
internal sealed class BridgePorts(IPlatform platform, Switchboard card) : IBridgePorts
{
    private const int PriorityShift = 13;

    private readonly ConcurrentDictionary<InterfaceName, BridgeInbox> inboxes = new();
    private volatile RouterSettings settings = RouterSettings.Default;

    public EntryBudget Budget { get; } = new();

    private IForwarder Forwarder => platform.Forwarder;

    public void Configure(RouterSettings next) => settings = next;

    public BridgeInbox InboxOf(InterfaceName bridge) => inboxes.GetOrAdd(bridge, static _ => new());

    public IEnumerable<Attachment> AttachmentsOf(InterfaceName bridge) =>
        Forwarder.Vlans.GetValueOrDefault(bridge.BridgeNumber)?.Members.Select(member =>
            new Attachment(member.Port, bridge.IsVsi ? member.SVid : bridge.Index, member.IsTagged)) ?? [];

    /// <summary>The Vlan-interface's address, or else the first port's.</summary>
    public MacAddress MacOf(InterfaceName bridge) => AttachmentsOf(bridge)
        .SelectMany(at => Forwarder.Aggregates.GetValueOrDefault(at.Port) ?? [at.Port]).Prepend(settings.GatewayOf(bridge))
        .Select(port => Forwarder.Ports.GetValueOrDefault(port).Mac).FirstOrDefault(mac => mac != default);

    /// <summary>A frame that the forwarder has taken out of a bridge. If no snooper runs for it yet, it is flooded after all.</summary>
    public void OnSnooped(InterfaceName bridge, InterfaceName port, int vlan, byte[] frame)
    {
        var (now, parsed, circuit) = (settings, IpFrame.Parse(frame), new Attachment(port, vlan, IsTagged: vlan != 0));
        var place = bridge.IsVlan ? now.AttachmentOf(port, vlan) : now.IsInVsi(bridge, circuit) ? circuit : null;
        if (parsed.Value is not { } datagram) card.Public.CountersOf(bridge).Add(Protocol.None, parsed.Counter);
        else if (place is { } at && now.Snoops(bridge, datagram.Family) && InboxOf(bridge).IsOpen)
        {
            var (keeper, from) = bridge.IsVlan && MembershipMessage.IsReport(datagram) ? now.KeeperOf(at, datagram.Family) : (bridge, at);
            Add(keeper, new(from, frame, datagram));
        }
        else if (!PimMessage.IsHello(datagram))
        {
            var others = AttachmentsOf(bridge).Where(other => other.Bits != circuit.Bits && !(other.Port.IsTunnel && port.IsTunnel));
            Send(bridge, frame, [.. others], 0);
        }
    }

    /// <summary>
    /// Shows a Vlan-interface's frame to its VLAN's snooper, or to those of its sub-VLANs. Returns whether the snooper sends it on,
    /// as it must a report or a Join: whoever overheard those would keep back their own.
    /// </summary>
    public bool TakesFromGateway(InterfaceName gateway, byte[] frame)
    {
        var now = settings;
        if (gateway.Vlan is not { } vlan || now.Snooping is { IPv4.IsEnabled: false, IPv6.IsEnabled: false }) return false;
        if (IpFrame.Parse(frame).Value is not { Family: var family } datagram) return false;
        var subs = now.Bridge.Vlans.GetValueOrDefault(vlan)?.SubVlans ?? VlanSet.Empty;
        var isTaken = subs.Count == 0 && (MembershipMessage.IsReport(datagram) || (PimMessage.TypeOf(datagram) is PimType.JoinPrune
            && now.SnoopingIn(InterfaceName.OfBridge(vlan), family) is { Own.SnoopsPim: true }));
        if (!isTaken && !PimMessage.IsHello(datagram) && !MembershipMessage.IsQuery(datagram)) return false;

        var snooped = subs.Append(vlan).Select(InterfaceName.OfBridge).Where(bridge => now.Snoops(bridge, family)).ToList();
        foreach (var bridge in snooped) Add(bridge, new(new(gateway, bridge.Index, IsTagged: false), frame, datagram));
        return isTaken && snooped.Count > 0;
    }

    public void Send(InterfaceName bridge, byte[] frame, Attachment[] to, int priority)
    {
        foreach (var at in to.Where(at => at.IsGateway)) card.OwnerOf(at.Port).InboxOf(at.Port).Add(frame);
        platform.Forward(frame,
        [
            .. to.Where(at => !at.IsGateway)
                .Select(at => new Replica(ReplicaAction.Bridge, at.Port, (ushort)(at.IsTagged ? priority << PriorityShift | at.Vlan : 0))),
        ], bridge.BridgeNumber);
    }

    private void Add(InterfaceName bridge, Heard heard)
    {
        if (!InboxOf(bridge).TryAdd(heard)) card.Public.CountersOf(bridge).Add(heard.Datagram.Family.Snooping, Counter.QueueFull);
    }
}
