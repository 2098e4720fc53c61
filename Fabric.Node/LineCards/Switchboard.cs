using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.LineCards.Bridges;

namespace Fabric.Node.LineCards;

/// <summary>What the instances of a line card share. It hands each punted frame to the instance that its interface is bound to.</summary>
internal sealed class Switchboard : IPlatformListener
{
    private volatile Dictionary<InterfaceName, CardPorts> bound = [];

    public Switchboard(IPlatform platform, IReadOnlyCollection<InterfaceName> names, IActorRef root, TimeProvider time)
    {
        (Platform, Names, Root, Time) = (platform, names, root, time);
        (Table, Bridges) = (new(platform.Forwarder), new(platform, this));
        Public = new(this, vpn: null, platform);
    }

    public IPlatform Platform { get; }

    public IReadOnlyCollection<InterfaceName> Names { get; }

    public IActorRef Root { get; }

    public TimeProvider Time { get; }

    public SharedTable Table { get; }

    public BridgePorts Bridges { get; }

    public CardPorts Public { get; }

    public CardPorts OwnerOf(InterfaceName name) => bound.GetValueOrDefault(name) ?? Public;

    /// <summary>From now on these interfaces are in VPN instances, and all others in the public network.</summary>
    public void Bind(Dictionary<InterfaceName, CardPorts> next) => bound = next;

    public void OnPort(PortStatus port) => Root.Tell(port, ActorRefs.NoSender);

    public void OnPunt(InterfaceName port, PuntReason reason, byte[] frame) => OwnerOf(port).OnPunt(port, reason, frame);

    public void OnSnooped(InterfaceName bridge, InterfaceName port, int vlan, byte[] frame) => Bridges.OnSnooped(bridge, port, vlan, frame);

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete) => Public.OnRoutes(routes, complete);

    public void OnUnicast(HostPacket packet) => Public.OnUnicast(packet);
}
