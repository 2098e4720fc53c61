using System.Net;
using System.Net.Sockets;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Hosts;

/// <summary>Line cards on three hosts. The first is the steward, and the stream's source is on the second.</summary>
[Collection(ChassisRig.Collection)]
public sealed class FabricLinkTests : IDisposable
{
    private const int Packets = 50;

    private const string Configuration = """
        multicast routing
        ipv6 multicast routing
        igmp-snooping
        vlan 10
         igmp-snooping enable
         igmp-snooping version 3
         igmp-snooping drop-unknown
        ip route-static 203.0.113.0 24 10.3.1.2
        interface Vlan-interface10
         ip address 10.10.0.1 24
         igmp enable
         igmp version 3
        interface GigabitEthernet1/0/1
         port link-mode route
         ip address 10.1.1.1 24
         igmp enable
         igmp version 3
         igmp static-group 232.1.1.1 source 10.2.1.2
        interface GigabitEthernet2/0/1
         port link-mode route
         ip address 10.2.1.1 24
         ipv6 address 2001:db8:21::1 64
         pim sm
         ipv6 pim sm
        interface GigabitEthernet2/0/2
         port access vlan 10
        interface GigabitEthernet3/0/1
         port link-mode route
         ip address 10.3.1.1 24
         ipv6 address 2001:db8:31::1 64
         pim sm
         igmp enable
         igmp version 3
         igmp static-group 232.1.1.1 source 10.2.1.2
         mld enable
         mld version 2
         mld static-group ff3e::8000:1 source 2001:db8:21::2
        interface GigabitEthernet3/0/2
         port link-mode route
         ip address 10.3.2.1 24
         igmp enable
         igmp version 3
         igmp static-group 232.1.1.1 source 10.2.1.2
         igmp static-group 232.1.1.2 source 203.0.113.9
        interface GigabitEthernet3/0/3
         port access vlan 10
        interface GigabitEthernet3/0/4
         port link-type trunk
         port trunk permit vlan 10
        """;

    private static readonly string[] Cards =
    [
        "mpu-0: {address: 10.99.0.1}",
        "line-card-1: {address: 10.99.0.11, fabric: 10.99.0.11, ports: {GE1/0/1: a1}}",
        "line-card-2: {address: 10.99.0.12, fabric: 10.99.0.12, ports: {GE2/0/1: b1, GE2/0/2: b2}}",
        "line-card-3: {address: 10.99.0.13, fabric: 10.99.0.13, ports: {GE3/0/1: c1, GE3/0/2: c2, GE3/0/3: c3, GE3/0/4: c4}}",
    ];

    private static readonly Channel Stream = Frames.Channel("10.2.1.2", "232.1.1.1");

    private readonly HostsRig rig = new(1, 11, 12, 13);
    private readonly Dictionary<string, TestNamespace> stations = [];

    public void Dispose()
    {
        rig.Dispose();
        foreach (var station in stations.Values) station.Dispose();
    }

    [NeedsFact(Needs.Namespaces)]
    public void Line_cards_on_separate_hosts_route_and_bridge_as_one()
    {
        rig.Cable(11, "a1");
        rig.Cable(12, "b1", "b2");
        rig.Cable(13, "c1", "c2", "c3", "c4");
        Station("b1", "10.2.1", "2001:db8:21:");
        Station("c1", "10.3.1", "2001:db8:31:");
        Station("b2", "10.10.0", host: 2);
        Station("c3", "10.10.0", host: 3);
        var untouched = rig.SpaceOf(13).Ip("link show type veth").Split('\n').Length;
        rig.List(Cards[..2]);
        rig.Start(1, CardId.Mpu(0), rig.Write("router.cfg", Configuration));
        var steward = rig.Start(11, CardId.LineCard(1));
        rig.AwaitStates(1, CardState.Active, CardState.Up);
        rig.List(Cards);
        FabricProcess[] others = [rig.Start(12, CardId.LineCard(2)), rig.Start(13, CardId.LineCard(3))];

        rig.AwaitFlow(Stream, "b1", "a1", "c1", "c2");
        rig.AwaitFlow(Frames.Channel("2001:db8:21::2", "ff3e::8000:1"), "b1", "c1");
        rig.AwaitFlow(Frames.Channel("203.0.113.9", "232.1.1.2"), "c1", "c2");
        AssertOnlyCardsAreHeard(AssertOneCopyForEachCard("a1", "c1", "c2"));
        AwaitUnicast();

        // A report in the VLAN reaches the steward's snooper and its Vlan-interface, and the stream then goes to that port alone.
        rig.Await("the report brings the stream", () =>
        {
            rig["c4"].Send(Frames.Tagged(Join(), 10));
            rig["b1"].Send(Frames.Data(Stream));
            return rig["c4"].Drain(onlyUdpAndPim: false)
                .Any(frame => frame is [1, 0, 0x5E, 1, 1, 1, _, _, _, _, _, _, 0x81, 0, 0, 10, ..]);
        });
        Assert.Empty(rig.Numbers("c3").Concat(rig.Numbers("b2")));
        rig[1].Refuse(1, "Tunnel1 needs all line cards on one host", "cli", "-c", "system-view", "-c", "interface tunnel 1 mode gre");

        // The steward's host goes, and another card's stack takes over.
        Assert.True(Processes.Send(steward.Id, Signal.Kill));
        rig.Outside.Ip("link set host11 down");
        rig.Await("there is a new steward", () => rig.SpaceOf(12).Ip("route").Contains("203.0.113.0/24"));
        AwaitUnicast();

        foreach (var card in others) Assert.True(Processes.Send(card.Id, Signal.Kill));
        Assert.Equal(Enumerable.Range(1, Packets), Send("c1")[0]);
        rig[13].Succeed("stop");
        Assert.Equal(untouched, rig.SpaceOf(13).Ip("link show type veth").Split('\n').Length);
        Assert.Null(rig.SpaceOf(13).Run(ProgramOnLan));
    }

    private static CardProgram ProgramOnLan()
    {
        using var netlink = new NetlinkSocket();
        return CardProgram.On(netlink.FindLink("lan").Index);
    }

    /// <summary>An IGMPv3 report that allows the stream's source (RFC 3376, 4.2).</summary>
    private static byte[] Join()
    {
        byte[] report = [0x22, 0, 0, 0, 0, 0, 0, 1, 5, 0, 0, 1, 232, 1, 1, 1, 10, 2, 1, 2];
        return Frames.Ip(
            Frames.Channel("10.10.0.9", "224.0.0.22"), Frames.Igmp, report.With(2, Frames.Word(Frames.Checksum(report))),
            options: [0x94, 4, 0, 0]);
    }

    /// <summary>A host with a stack of its own on a cable, whose gateway is the chassis.</summary>
    private void Station(string cable, string subnet, string subnet6 = null, int host = 2)
    {
        var station = stations[cable] = new();
        rig.Outside.Ip(
            $"link add to-{cable} type veth peer name eth0 netns {station.Name}", $"link add br-{cable} type bridge mcast_snooping 0",
            $"link set {cable} master br-{cable}", $"link set to-{cable} master br-{cable} up", $"link set br-{cable} up");
        station.Ip($"address add {subnet}.{host}/24 dev eth0", "link set eth0 up", $"route add default via {subnet}.1");
        if (subnet6 is not null) station.Ip($"address add {subnet6}:2/64 dev eth0 nodad", $"route add ::/0 via {subnet6}:1");
    }

    private void AwaitUnicast()
    {
        (string From, string To, string Address)[] paths =
            [("b1", "c1", "10.3.1.2"), ("b1", "c1", "2001:db8:31::2"), ("b2", "c3", "10.10.0.3"), ("b1", "c3", "10.10.0.3")];
        foreach (var (from, to, address) in paths)
            rig.Await($"TCP crosses from {from} to {address}", () => Transfers(stations[from], stations[to], address));
    }

    /// <summary>Enough to be segmented, in frames of the full size.</summary>
    private static bool Transfers(TestNamespace from, TestNamespace to, string address)
    {
        var end = new IPEndPoint(IPAddress.Parse(address), 0);
        Socket Open() => new(end.AddressFamily, SocketType.Stream, default)
        {
            SendTimeout = 1000,
            ReceiveTimeout = 1000,
        };
        using Socket server = to.Run(Open), client = from.Run(Open);
        server.Bind(end);
        server.Listen();
        try
        {
            client.Connect(server.LocalEndPoint);
            client.Send(new byte[10_000]);
            if (!server.Poll(1_000_000, SelectMode.SelectRead)) return false;
            using var accepted = new NetworkStream(server.Accept(), ownsSocket: true);
            accepted.ReadExactly(new byte[10_000]);
            return true;
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            return false;
        }
    }

    /// <summary>Gives a frame that crossed to the third card.</summary>
    private byte[] AssertOneCopyForEachCard(params string[] receivers)
    {
        using var wire = rig.Outside.Run(() => new CableEnd("host12"));
        Assert.All(Send(receivers), numbers => Assert.Equal(Enumerable.Range(1, Packets), numbers));
        var crossed = wire.Drain().Where(frame => frame.Length > 1500 && Frames.NumberOf(frame) is > 0 and <= Packets).ToList();
        Assert.Equal(
            [(11, Packets), (13, Packets)], crossed.CountBy(frame => (int)frame[33]).Select(each => (each.Key, each.Value)).Order());
        return crossed.First(frame => frame[33] == 13);
    }

    /// <summary>The frame is sent again: as if routed, from no card's address, of a newer version, cut short, and as it was.</summary>
    private void AssertOnlyCardsAreHeard(byte[] crossed)
    {
        using var wire = rig.Outside.Run(() => new CableEnd("host13"));
        foreach (var frame in new[] { crossed.With(22, 254), crossed.With(29, 99), crossed.With(42, 2), crossed[..^1] }) wire.Send(frame);
        wire.Send(crossed.With(crossed.Length - 1, 200));
        List<int> numbers = [];
        rig.Await("the last has come", () =>
        {
            numbers.AddRange(rig.Numbers("c2").Where(number => number > 0));
            return numbers.Contains(200);
        });
        Assert.Equal([200], numbers);
    }

    /// <summary>Sends numbered packets of the full size, and gives the numbers that came out of each cable.</summary>
    private List<int>[] Send(params string[] receivers)
    {
        foreach (var cable in receivers) rig[cable].Drain();
        for (var number = 1; number <= Packets; number++) rig["b1"].Send(Frames.Data(Stream, size: 1500, number: number));
        return Array.ConvertAll(receivers, cable =>
        {
            List<int> numbers = [];
            rig.Await($"{cable} has every packet", () =>
            {
                numbers.AddRange(rig.Numbers(cable).Where(number => number > 0));
                return numbers.Count >= Packets;
            });
            return numbers.Order().ToList();
        });
    }
}
