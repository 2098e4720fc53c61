using System.Collections.Immutable;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;

namespace Fabric.Protocols.Snooping;

/// <summary>A message that came into a snooped bridge, with its frame.</summary>
internal sealed record Heard(Attachment From, byte[] Frame, Datagram Datagram)
{
    /// <summary>A frame with another message from the same sender.</summary>
    public byte[] Instead(Datagram other) => IpFrame.Write(other with { Dscp = Datagram.Dscp }, MacAddress.Read(Frame.AsSpan(6)));
}

/// <summary>All that the snooping of one bridge in one family knows of the world, and all that it can do to it.</summary>
internal sealed class BridgeContext(BridgeStack stack, Family family, SnoopingOptions options) : IMachineLink
{
    public Instant Now => stack.Now;

    public InterfaceName Name => stack.Name;

    public Family Family => family;

    /// <summary>What every Ethernet or tunnel takes, since a message may leave by any port.</summary>
    public int Mtu => Name.IsVsi ? 1280 : 1500;

    public RouterSettings Settings => stack.View.Settings;

    public SnoopingOptions Options { get; set; } = options;

    public EntryBudget Budget => stack.Budget;

    /// <summary>The Vlan-interface, as a router port that is always there.</summary>
    public IEnumerable<Attachment> Gateway => stack.View.Gateway is { } link ? [new(link.Name, Name.Index, IsTagged: false)] : [];

    public Address DefaultSource => SnoopingOptions.DefaultSource(family, stack.View.Gateway?.Speaker(family));

    /// <summary>Every place of this bridge, and of its sub-VLANs if it is a multicast VLAN.</summary>
    public IEnumerable<Attachment> Everywhere =>
        SubVlans.Select(InterfaceName.OfBridge).Prepend(Name).SelectMany(stack.Ports.AttachmentsOf);

    private VlanSet SubVlans => (Name.IsVlan ? Options.All.MulticastVlans.GetValueOrDefault(Name.Index) : null) ?? VlanSet.Empty;

    /// <summary>Whether the settings still have a place as it was when something was heard there.</summary>
    public bool Exists(Attachment at) =>
        Name.IsVsi ? Settings.IsInVsi(Name, at) : at.IsGateway || Settings.AttachmentOf(at.Port, at.Vlan) == at;

    /// <summary>Whether it is up, too.</summary>
    public bool IsLive(Attachment at) => at.IsGateway ? Gateway.Contains(at) : !stack.View.Down.Contains(at.Port) && Exists(at);

    /// <summary>Whether it is this bridge that keeps the members there.</summary>
    public bool Keeps(Attachment at) => IsLive(at) && (Name.IsVsi || Settings.KeeperOf(at, family) == (Name, at));

    /// <summary>The channels of one kind that ports' settings name for this bridge. Before IGMPv3 a source cannot be named.</summary>
    public ILookup<Attachment, Channel> Configured(Func<PortSnooping, ImmutableDictionary<int, ValueList<Channel>>> kind) => (
        from port in Options.All.Ports
        where Name.IsVlan && !kind(port.Value).IsEmpty
        from vlan in port.Value.MulticastVlan == Name.Index ? kind(port.Value).Keys : SubVlans.Prepend(Name.Index)
        let at = Settings.AttachmentOf(port.Key, vlan)
        where at is not null && Settings.KeeperOf(at.Value, family).Bridge == Name && IsLive(at.Value)
        from channel in kind(port.Value).GetValueOrDefault(vlan)
        where channel.Source.IsAny || Options.Own.Version is Membership.MembershipVersion.V3
        orderby port.Key
        select (Settings.KeeperOf(at.Value, family).At, Channel: channel)).ToLookup(each => each.At, each => each.Channel);

    public Instant RandomlyWithin(TimeSpan limit) => Now + limit * stack.Random.NextDouble();

    public void Publish(Fact fact) => stack.Changes.Add(new(fact));

    public void Withdraw(Fact fact) => stack.Changes.Add(new(fact, Removed: true));

    public void Count(Counter counter) => Count(family.Snooping, counter);

    public void Count(Protocol protocol, Counter counter) => stack.Counters.Add(protocol, counter);

    public void ClearCounters(Protocol protocol) => stack.Counters.Clear(protocol);

    public void Notify(string name, string detail) => stack.Notifications.Add(new(family.Snooping, name, detail));

    /// <summary>A message of the switch's own, as a frame.</summary>
    public byte[] Framed(Datagram datagram) => IpFrame.Write(datagram with { Dscp = Options.All.Dscp }, stack.Ports.MacOf(Name));

    /// <summary>A frame goes neither back to where it came from, nor from one tunnel to another.</summary>
    public void Send(byte[] frame, IEnumerable<Attachment> to, Attachment? except = null)
    {
        Attachment[] places = [.. to.Where(at => at != except && !(at.Port.IsTunnel && except is { Port.IsTunnel: true })).Distinct()];
        if (places.Length > 0) stack.Frames.Add((frame, places, Options.Priority ?? 0));
    }

    /// <summary>Passes on what is not understood, within the bridge that it came in by.</summary>
    public void Flood(Heard heard) => Send(heard.Frame, stack.Ports.AttachmentsOf(Name).Concat(Gateway), heard.From);
}

/// <summary>The bridge as a link for a machine that is not to leave facts in it, or not as they are.</summary>
internal class InnerLink(BridgeContext bridge) : IMachineLink
{
    public Instant Now => bridge.Now;

    public virtual InterfaceName Name => bridge.Name;

    public Family Family => bridge.Family;

    public int Mtu => bridge.Mtu;

    protected BridgeContext Bridge => bridge;

    public Instant RandomlyWithin(TimeSpan limit) => bridge.RandomlyWithin(limit);

    public virtual void Publish(Fact fact)
    {
    }

    public virtual void Withdraw(Fact fact)
    {
    }

    public void Count(Counter counter) => bridge.Count(counter);
}
