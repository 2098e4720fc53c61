using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Links;

/// <summary>
/// One interface's <see cref="LinkStack"/> in virtual time, which starts at second 0: frames and orders in, frames and facts out.
/// The router is host 10 of the link. Facts pass through their stored form, as they do between cards.
/// </summary>
internal class TestLink
{
    public const int Own = 10;

    private static readonly Instant Start = new(1_000_000_000);

    private readonly Session session;
    private readonly int seed;
    private readonly string vpn;
    private readonly List<(double At, Datagram Datagram)> sent = [];
    private PortFact port = new(Name, 1, new(0x0200_0000_0001), 1500, HasCarrier: true);
    private LinkStack stack;

    /// <summary>With <paramref name="tunnelOf"/>, the link is that VPN instance's multicast tunnel and not the port.</summary>
    public TestLink(int ip, IEnumerable<string> lines, int seed = 0, string tunnelOf = null)
    {
        vpn = tunnelOf;
        (Family, this.seed) = (ip == 4 ? Family.IPv4 : Family.IPv6, seed);
        session = new(
        [
            "sys", "multicast routing", "ipv6 multicast routing",
            "int g1/0/1", "ip address 10.0.0.10 16", "ipv6 address fe80::a link-local", .. lines,
        ]);
        stack = new(new(seed), Counters) { Now = Start };
        Configure([]);
    }

    public static InterfaceName Name { get; } = InterfaceName.Parse("g1/0/1");

    public Family Family { get; }

    public ItemTable<Fact> Facts { get; } = new();

    public List<Packet> PassedOn { get; } = [];

    public LinkCounters Counters { get; } = new();

    public IReadOnlyList<Notification> Notifications => stack.Notifications;

    public Instant Moment => stack.Now;

    public double Now => SecondOf(stack.Now);

    public static double SecondOf(Instant at) => at.IsNever ? double.PositiveInfinity : (at - Start).TotalSeconds;

    /// <summary>The number that an address was made from.</summary>
    public static int NumberOf(Address address) => (ushort)address.Low;

    public Address Host(int number) => Numbered("10.0.0.0", "fe80::", number);

    public Address Source(int number) => Numbered("10.9.0.0", "2001:db8:9::", number);

    public Address Group(int number = 1) => Numbered("225.0.0.0", "ff1e::", number);

    public Address SsmGroup(int number = 1) => Numbered("232.0.0.0", "ff3e::", number);

    public void Type(params string[] lines)
    {
        foreach (var line in lines) Assert.True(session.Type(line).Ok, line);
        Configure([]);
    }

    public void ChangePort(Func<PortFact, PortFact> change)
    {
        port = change(port);
        Configure([]);
    }

    /// <summary>Replaces the stack, as after a crash, with one that has only the facts.</summary>
    public void Restore()
    {
        stack = new(new(seed + 1), Counters) { Now = stack.Now };
        Configure(Facts.ToArray());
    }

    public void Restart(Protocol protocol)
    {
        foreach (var fact in Facts.Where(fact => fact.Protocol == protocol).ToArray()) Facts.Remove(fact.Key);
        stack.Restart(ProtocolSet.Where(each => each == protocol));
        Finish();
    }

    public void Receive(Datagram datagram)
    {
        stack.Receive(IpFrame.Parse(IpFrame.Write(datagram, new(0x0200_0000_0099))).Value);
        Finish();
    }

    public void Obey(IEnumerable<Change> orders)
    {
        foreach (var order in orders) stack.Obey(order);
        Finish();
    }

    public void RunTo(double second)
    {
        var end = new Instant(Start.Milliseconds + (long)Math.Round(second * 1000));
        while (stack.Now < end)
        {
            var neighbors = Facts.OfType<NeighborFact>().ToArray();
            stack.Now = neighbors.Select(neighbor => neighbor.Expires).Append(stack.Deadline).Append(end).Min();
            foreach (var neighbor in neighbors.Where(neighbor => neighbor.Expires <= stack.Now)) stack.Lose(neighbor);
            Finish();
        }
    }

    /// <summary>What was sent since the last call.</summary>
    public List<(double At, Datagram Datagram)> TakeSent()
    {
        var taken = sent.ToList();
        sent.Clear();
        return taken;
    }

    private Address Numbered(string ipv4, string ipv6, int number) => Address.Parse(Family.Pick(ipv4, ipv6)).Plus((uint)number);

    private void Configure(Fact[] earlier)
    {
        var settings = vpn is null ? session.Settings : session.Settings.Vpns[vpn].Router;
        var name = settings.Domain?.Tunnel ?? Name;
        stack.Configure(Link.Of(name, settings.Interfaces[name], port), settings, earlier);
        Finish();
    }

    private void Finish()
    {
        stack.Tick();
        Assert.True(stack.Deadline > stack.Now, "A timer is still due after a tick.");
        foreach (var change in ItemCodec.Decode(ItemCodec.Encode([.. stack.Changes])))
        {
            if (change.Item is Packet packet) PassedOn.Add(packet);
            else Assert.True(Facts.Apply(change) is not null || !change.Removed, "A fact was withdrawn that had not been published.");
        }

        foreach (var (_, _, frame) in stack.Frames)
        {
            Assert.InRange(frame.Length - IpFrame.EthernetLength, 0, port.Mtu);
            sent.Add((Now, IpFrame.Parse(frame).Value));
        }

        sent.AddRange(stack.Unicasts.Select(each => (Now, each.Datagram)));
        stack.Unicasts.Clear();
        stack.Changes.Clear();
        stack.Frames.Clear();
    }
}
