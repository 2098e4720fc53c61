using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snmp;

namespace Fabric.Protocols.Machines;

/// <summary>
/// All that one router machine knows of the world, and all that it can do to it. Its user sets the first two, and empties the output.
/// </summary>
internal sealed class RouterContext(Protocol protocol, Family family, Random random, LinkCounters counters)
{
    public Instant Now { get; set; }

    public Topology Topology { get; set; } = Topology.Empty;

    public RouterSettings Settings => Topology.Settings;

    public Family Family => family;

    public Random Random => random;

    /// <summary>Changes to its facts, and packets to send.</summary>
    public List<Change> Output { get; } = [];

    public List<Notification> Notifications { get; } = [];

    public void Publish(Fact fact) => Output.Add(new(fact));

    public void Withdraw(Fact fact) => Output.Add(new(fact, Removed: true));

    /// <summary>Sends on one link, to a group or to a neighbor.</summary>
    public void Send(InterfaceName link, Datagram datagram, Counter counter) =>
        Output.Add(new(new Packet(link, protocol, datagram, Counter: counter)));

    /// <summary>Sends by the unicast routes.</summary>
    public void Send(Datagram datagram, Counter counter) => Send(InterfaceName.RegisterTunnel, datagram, counter);

    public void Count(Counter counter, Counter of = default) => counters.Add(protocol, counter, of);

    public void Notify(string name, string detail, Trap? trap = null) => Notifications.Add(new(protocol, name, detail, trap));
}

/// <summary>An event that an operator has asked to be told of. It is logged; and if it has a trap, that is sent.</summary>
internal readonly record struct Notification(Protocol Protocol, string Name, string Detail, Trap? Trap = null);
