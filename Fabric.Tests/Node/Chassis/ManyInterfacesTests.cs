using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Support;
using Xunit.Abstractions;

namespace Fabric.Tests.Node.Chassis;

/// <summary>The kernel's own multicast routing stops at 32 interfaces. FABRIC_INTERFACES sets how many are tried here.</summary>
[Collection(ChassisRig.Collection)]
public sealed class ManyInterfacesTests(ITestOutputHelper output)
{
    private const int Port = 5000, Packets = 20, AddSourceMembership = 39, BindToDevice = 25;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("FABRIC_INTERFACES") ?? "64", provider: null);
    private static readonly IPAddress Source = IPAddress.Parse("10.0.0.2"), Group = IPAddress.Parse("232.1.1.1");

    [NeedsFact(Needs.Namespaces)]
    public void Every_packet_of_a_channel_reaches_a_Linux_socket_behind_each_of_many_ports()
    {
        using TestNamespace router = new(), camera = new(), viewers = new();
        using var rig = new ChassisRig("ip", "netns", "exec", router.Name);
        var links = Enumerable.Range(1, Count).ToList();
        viewers.Run(() => File.WriteAllText("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1"));
        router.Ip([.. links.Prepend(0).Select(n => $"link add p{n} type veth peer name h{n} netns {(n == 0 ? camera : viewers).Name}")]);
        camera.Ip("link set h0 up", $"address add {Source}/24 dev h0", "route add 232.0.0.0/8 dev h0");
        viewers.Ip([.. links.SelectMany(n => new[] { $"link set h{n} up", $"address add {SubnetOf(n)}.2/24 dev h{n}" })]);
        var configuration = "multicast routing\n" + string.Concat(links.Prepend(0).Select(n =>
            $"interface g1/0/{n + 1}\n ip address {SubnetOf(n)}.1 24\n {(n == 0 ? "pim sm" : "igmp enable\n igmp version 3")}\n"));

        var watch = Stopwatch.StartNew();
        rig.Run(["--config", rig.Write("router.cfg", configuration),
            .. links.Prepend(0).SelectMany(n => new[] { "--port", $"g1/0/{n + 1}=p{n}" })]);
        rig.Await("every interface is its link's querier", () => rig.Cli("display igmp interface").Split("(This router)").Length > Count);
        output.WriteLine($"{Count} interfaces were queriers after {watch.Elapsed.TotalSeconds:F1} s");

        using var sender = camera.Run(() => new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp));
        sender.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastTimeToLive, 8);
        watch.Restart();
        var sockets = viewers.Run(() => links.ConvertAll(Join));
        try
        {
            var heard = sockets.ConvertAll(_ => new List<byte>());
            rig.Await("a packet has come to every socket", () => SendUntilAllHave(0));
            output.WriteLine($"All were served {watch.Elapsed.TotalSeconds:F1} s after the first join");

            byte[] numbers = [.. Enumerable.Range(1, Packets).Select(number => (byte)number)];
            foreach (var number in numbers) Send(number);
            rig.Await("a later packet has come to every socket", () => SendUntilAllHave(Packets + 1));
            Assert.All(heard, each => Assert.Equal(numbers, each.Where(number => number is > 0 and <= Packets).Order()));

            void Send(byte number)
            {
                sender.SendTo([number], new IPEndPoint(Group, Port));
                var buffer = new byte[1];
                foreach (var (socket, received) in sockets.Zip(heard))
                {
                    while (socket.Available > 0 && socket.Receive(buffer) == 1) received.Add(buffer[0]);
                }
            }

            bool SendUntilAllHave(byte number)
            {
                Send(number);
                return heard.TrueForAll(each => each.Contains(number));
            }
        }
        finally
        {
            sockets.ForEach(socket => socket.Dispose());
        }
    }

    private static string SubnetOf(int link) => $"10.{link / 256}.{link % 256}";

    /// <summary>A socket that hears only what comes in by one link, where it joins the channel.</summary>
    private static Socket Join(int link)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.SetRawSocketOption(1, BindToDevice, System.Text.Encoding.ASCII.GetBytes($"h{link}\0"));
        socket.Bind(new IPEndPoint(Group, Port));

        // struct ip_mreq_source.
        IPAddress[] request = [Group, IPAddress.Parse($"{SubnetOf(link)}.2"), Source];
        socket.SetRawSocketOption(0, AddSourceMembership, [.. request.SelectMany(address => address.GetAddressBytes())]);
        return socket;
    }
}
