using System.Net;
using System.Net.Sockets;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Protocols.Packets;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Snooping;

/// <summary>
/// Fabric and the kernel's snooping bridge on one cable. Each has a camera and a viewer, whose IGMP and MLD are the kernel's.
/// </summary>
[Collection(ChassisRig.Collection)]
public sealed class LinuxBridgeTests : IDisposable
{
    private const int JoinGroup = 42, JoinSourceGroup = 46, Packets = 5;

    private static readonly string[] Sides = ["fabric", "bridge"];
    private static readonly string[] Hosts = ["fabric-camera", "fabric-viewer", "bridge-camera", "bridge-viewer"];

    private readonly TestNamespace fabric = new(), bridge = new(), hosts = new();
    private readonly Dictionary<string, CableEnd> wires = [];
    private readonly List<Socket> members = [];
    private readonly ChassisRig rig;

    public LinuxBridgeTests()
    {
        rig = new("ip", "netns", "exec", fabric.Name);
        foreach (var name in new[] { "ipv6/conf/default/accept_dad", "ipv4/conf/default/rp_filter", "ipv4/conf/all/rp_filter" })
            Array.ForEach([bridge, hosts], space => space.Run(() => File.WriteAllText($"/proc/sys/net/{name}", "0")));
        fabric.Ip($"link add cable type veth peer name cable netns {bridge.Name}");
        foreach (var (number, host) in Hosts.Index())
        {
            hosts.Ip($"link add {host} type veth peer name {host[7..]} netns {(number < 2 ? fabric : bridge).Name}", $"link set {host} up",
                $"address add 192.0.2.{101 + number}/24 dev {host}");
            wires[host] = hosts.Run(() => new CableEnd(host));
        }
    }

    public void Dispose()
    {
        foreach (var each in members.Concat<IDisposable>(wires.Values).Concat([rig, fabric, bridge, hosts])) each.Dispose();
    }

    [NeedsTheory(Needs.Namespaces)]
    [InlineData("fabric")]
    [InlineData("bridge")]
    public void With_either_as_the_querier_each_viewer_gets_what_it_joins_and_no_other_port_does(string querier)
    {
        // These joins come before there is a switch to hear them, so only a query can bring them out.
        foreach (var side in Sides) Join($"{side}-viewer");
        Start(querier);
        var other = Sides.Single(side => side != querier);
        Await($"{querier}: {other} {querier}-viewer {other}-viewer", $"{other}: {querier} {querier}-viewer {other}-viewer");

        members.ForEach(member => member.Dispose());
        Await($"{querier}:", $"{other}: {querier}");

        Join($"{other}-viewer", only: querier);
        Join($"{querier}-viewer", only: other);
        Await($"{querier}: {other} {other}-viewer", $"{other}: {querier} {querier}-viewer");
    }

    private static Address GroupOf(Family family) => Address.Parse(family.Pick("239.7.0.1", "ff1e::1"));

    private static Address CameraOf(string side, Family family) =>
        Address.Parse(family.Pick("192.0.2.11", "2001:db8::11")).Plus((uint)Array.IndexOf(Sides, side));

    private void Start(string querier)
    {
        string[] queries = querier is "fabric" ? ["querier", "query-interval 2", "max-response-time 1"] : [];
        var configuration = $"""
            igmp-snooping
             drop-unknown
            mld-snooping
             drop-unknown
            vlan 1
             igmp-snooping version 3
             igmp-snooping general-query source-ip 192.0.2.1
             mld-snooping version 2
            {string.Concat(queries.Append("enable").Select(line => $" igmp-snooping {line}\n mld-snooping {line}\n"))}
            """;
        rig.Run("--config", rig.Write("switch.cfg", configuration),
            "--port", "g1/0/1=cable", "--port", "g1/0/2=camera", "--port", "g2/0/1=viewer");
        bridge.Ip(
        [
            "link add br0 type bridge mcast_snooping 1 mcast_igmp_version 3 mcast_mld_version 2 mcast_query_use_ifaddr 1"
            + $" mcast_querier {(querier is "bridge" ? 1 : 0)}"
            + " mcast_query_interval 200 mcast_startup_query_interval 100 mcast_query_response_interval 100",
            "address add 192.0.2.2/24 dev br0",
            "link set br0 up",
            .. "cable camera viewer".Split(' ').Select(port => $"link set {port} master br0 up"),
        ]);
        (wires["fabric"], wires["bridge"]) = (fabric.Run(() => new CableEnd("cable")), bridge.Run(() => new CableEnd("cable")));
    }

    private void Join(string host, string only = null) => hosts.Run(() =>
    {
        using var netlink = new NetlinkSocket();
        foreach (var family in Families.Both)
        {
            // struct group_req, or struct group_source_req.
            byte[] request =
            [
                .. BitConverter.GetBytes((long)netlink.FindLink(host).Index),
                .. Stored(GroupOf(family)),
                .. only is null ? [] : Stored(CameraOf(only, family)),
            ];
            members.Add(new(family.Pick(AddressFamily.InterNetwork, AddressFamily.InterNetworkV6), SocketType.Dgram, ProtocolType.Udp));
            members[^1].SetRawSocketOption(family.Pick(0, 41), only is null ? JoinGroup : JoinSourceGroup, request);
        }

        static byte[] Stored(Address address)
        {
            var storage = new byte[128];
            new IPEndPoint(IPAddress.Parse($"{address}"), 0).Serialize().Buffer.CopyTo(storage);
            return storage;
        }
    });

    /// <summary>Waits until, in both families, each side's camera reaches these wires once and no other at all.</summary>
    private void Await(params string[] reaches)
    {
        var cases = reaches.Select(text => text.Split([':', ' '], StringSplitOptions.RemoveEmptyEntries));
        rig.Await(string.Join("; ", reaches), () => cases.All(words => Families.Both.All(family => Reaches(words[0], family, words[1..]))));
    }

    private bool Reaches(string side, Family family, string[] expected)
    {
        var datagram = new Datagram(CameraOf(side, family), GroupOf(family), IpProtocol.Udp, new byte[] { 0, 9, 0, 9, 0, 8, 0, 0 });
        for (var i = 0; i < Packets; i++) wires[$"{side}-camera"].Send(IpFrame.Write(datagram, new(0x0200_0000_0000 + (ulong)side[0])));
        Thread.Sleep(20);
        var counts = wires.ToDictionary(wire => wire.Key, wire => wire.Value.Drain().Count);
        return counts.All(count => count.Value == (expected.Contains(count.Key) ? Packets : 0));
    }
}
