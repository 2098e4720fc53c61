using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Sessions;
using Fabric.Protocols.Snmp;

namespace Fabric.Protocols.Links;

/// <summary>All that one link machine knows of the world, and all that it can do to it.</summary>
internal sealed class LinkContext(LinkStack stack, Protocol protocol, Address address, Link link) : IMachineLink
{
    public Instant Now => stack.Now;

    public RouterSettings Settings => stack.Settings;

    public Random Random => stack.Random;

    public Link Link { get; set; } = link;

    public InterfaceName Name => Link.Name;

    /// <summary>What the machine sends from.</summary>
    public Address Address => address;

    public Family Family => address.Family;

    public int Mtu => Link.Mtu;

    public Instant RandomlyWithin(TimeSpan limit) => Now + limit * Random.NextDouble();

    public IEnumerable<NeighborFact> NeighborsOf(Protocol other) => stack.MachineOf(other)?.Neighbors ?? [];

    /// <summary>Tells another protocol that its neighbor has stopped answering.</summary>
    public void Lose(NeighborFact neighbor) => stack.Lose(neighbor);

    public void Publish(Fact fact) => stack.Changes.Add(new(fact));

    public void Withdraw(Fact fact) => stack.Changes.Add(new(fact, Removed: true));

    /// <summary>To a group or to a neighbor on this link; from the register tunnel, to any address by the unicast routes.</summary>
    public void Send(Datagram datagram, Counter counter)
    {
        if (datagram.Protocol is IpProtocol.Pim)
        {
            // The one Hello of a passive interface is its goodbye.
            var pim = Settings.Pim[Family];
            if (counter is not Counter.HelloSent && pim.Interfaces.GetValueOrDefault(Name) is { IsPassive: true }) return;
            datagram = datagram with { Dscp = pim.Dscp };
        }
        else if (protocol == Family.Membership)
        {
            var membership = Settings.Membership[Family];
            datagram = datagram with { Dscp = membership.Dscp, HasRouterAlert = membership.ChoicesOn(Name).SendsRouterAlert ?? true };
        }

        // No route leads to a PE's own address, so PIM's unicast goes on the default MDT too.
        var to = Name.IsMTunnel && datagram.Protocol is IpProtocol.Pim ? WellKnown.AllPimRouters[Family] : datagram.Destination;
        if (to.IsMulticast) stack.Frames.Add((protocol, counter, IpFrame.Write(datagram, Link.Mac, MacAddress.OfGroup(to))));
        else stack.Unicasts.Add((protocol, counter, datagram));
        Count(counter);
    }

    /// <summary>Hands a message to this protocol's router machines, on the active MPU.</summary>
    public void PassOn(Datagram datagram) => stack.Changes.Add(new(new Packet(Name, protocol, datagram, stack.NextPacketNumber())));

    /// <summary>Hands the forwarder a frame of multicast data, as if it had come in by this interface.</summary>
    public void Deliver(byte[] frame) => stack.Data.Add(frame);

    /// <summary>Offers a packet of multicast data to the sessions on this card.</summary>
    public void Offer(CarriedPacket packet) => stack.Carried.Add(packet);

    public void Notify(string name, string detail, Trap? trap = null) => stack.Notifications.Add(new(protocol, name, detail, trap));

    public void Count(Counter counter) => stack.Counters.Add(protocol, counter);

    /// <summary>Counts a message that is dropped whole.</summary>
    public void Refuse(Datagram datagram, Counter reason) => stack.Counters.Add(protocol, reason, PimCounters.Of(datagram));
}
