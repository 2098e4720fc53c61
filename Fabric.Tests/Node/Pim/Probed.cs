using Fabric.Node.Labs;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Tests.Node.Pim;

/// <summary>
/// One router between hosts that play its neighbors with hand-made frames. Port 1 has the source S and the router Up, which leads to
/// 10.9.0.0/16. Port 2 has the router Down, and the member A. The router itself is the DR of both.
/// </summary>
internal static class Probed
{
    public const string Local = "10.0.1.100", Remote = "10.9.0.1", Group = "239.1.1.1";

    public static string[] Hellos =>
    [
        .. from router in new[] { "Up", "Down" } select From(router, new Hello(TimeSpan.MaxValue) { DrPriority = 0 }.From),
        "wait: 6s",
    ];

    public static string Network(string mode, params string[] settings) => $$"""
        devices:
          R:
            config: |
              multicast routing
              ip route-static 10.9.0.0 16 10.0.1.2
              interface GigabitEthernet1/0/1
               ip address 10.0.1.1 24
               pim {{mode}}
              interface GigabitEthernet1/0/2
               ip address 10.0.2.1 24
               pim {{mode}}
               igmp enable
               igmp version 3
              pim
               {{string.Join("\n       ", settings)}}
        hosts:
          S: { address: {{Local}}/24 }
          Up: { address: 10.0.1.2/24 }
          Down: { address: 10.0.2.2/24 }
          A: { address: 10.0.2.100/24 }
        links: [[R:GE1/0/1, S, Up], [R:GE1/0/2, Down, A]]
        """;

    public static Channel ChannelOf(string source, string group = Group) => new(Address.Parse(source), Address.Parse(group));

    public static string From(string router, Func<Address, Datagram> message)
    {
        var datagram = message(Address.Parse(router is "Up" ? "10.0.1.2" : "10.0.2.2"));
        var port = new End("R", InterfaceName.Parse(router is "Up" ? "g1/0/1" : "g1/0/2"));
        var frame = IpFrame.Write(datagram, new(0x0200_0000_0099), datagram.Destination.IsMulticast ? null : port.Mac);
        return $"inject: {{ host: {router}, frame: \"{Convert.ToHexString(frame)}\" }}";
    }

    public static Datagram Data(string source) =>
        new(Address.Parse(source), Address.Parse(Group), IpProtocol.Udp, new byte[] { 0, 9, 0, 9, 0, 8, 0, 0 }) { Ttl = 9 };

    /// <summary>So many have left by this port since the mark.</summary>
    public static string Sent(int port, string message, int count) =>
        $"wire: {{ end: R:GE1/0/{port}, message: {message}, min: {count}, max: {count}, within: 0s }}";
}
