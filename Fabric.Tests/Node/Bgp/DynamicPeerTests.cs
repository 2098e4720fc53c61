using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.Sessions;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Bgp;

/// <summary>R takes external peers from a subnet of each IP version in a VPN instance, and Far calls in both.</summary>
public sealed class DynamicPeerTests
{
    private const string Network = """
        devices:
          R:
            chassis: redundant
            config: |
              ip vpn-instance a
               route-distinguisher 100:1
              interface GigabitEthernet1/0/1
               ip address 10.9.0.1 24
              interface GigabitEthernet2/0/1
               ip binding vpn-instance a
               ip address 10.0.0.1 24
               ipv6 address 2001:db8::1 64
              ip route-static vpn-instance a 20.1.0.0 16 NULL0
              bgp 100
               router-id 1.1.1.1
               ip vpn-instance a
                peer 10.0.0.0 8 as-number 200
                peer 2001:db8:: 64 as-number 200
                address-family ipv4
                 peer 10.0.0.0 8 enable
                 import-route static
                address-family ipv6
                 peer 2001:db8:: 64 enable
          Far:
            config: |
              interface GigabitEthernet1/0/1
               ip address 10.0.0.2 24
               ipv6 address 2001:db8::2 64
              ip route-static 20.2.0.0 16 NULL0
              bgp 200
               timer connect-retry 4
               peer 10.0.0.1 as-number 100
               peer 2001:db8::1 as-number 100
               address-family ipv4
                peer 10.0.0.1 enable
                import-route static
               address-family ipv6
                peer 2001:db8::1 enable
        links: [[R:GE2/0/1, Far:GE1/0/1]]
        """;

    private const string Silence = "configure: { device: Far, lines: [bgp 200, peer 10.0.0.1 ignore] }";
    private const string Resume = "configure: { device: Far, lines: [bgp 200, undo peer 10.0.0.1 ignore] }";

    private static readonly string[] Up =
    [
        Shows("R", "bgp peer ipv4 vpn-instance a", "*10.0.0.2 200 ... Established"),
        Shows("R", "ip routing-table vpn-instance a", "20.2.0.0/16 BGP ..."), Shows("Far", "ip routing-table", "20.1.0.0/16 BGP ..."),
    ];

    private static readonly string[] Forgotten =
    [
        Shows("R", "bgp peer ipv4 vpn-instance a", "Total number of peers: 0 ..."),
        Shows("R", "bgp routing-table ipv4 vpn-instance a", "Total number of routes: 1"),
    ];

    [Fact]
    public void An_external_peer_of_either_version_is_forgotten_as_soon_as_its_link_falls() => TestLab.Passes(Network,
    [
        .. Up, Shows("R", "bgp peer ipv6 vpn-instance a", "*2001:db8::2 200 ... Established"),
        "link: { end: R:GE2/0/1, state: down }", .. Forgotten, "link: { end: R:GE2/0/1, state: up }", .. Up,
    ]);

    [Fact]
    public void A_peer_comes_and_goes_while_there_is_no_MPU() => TestLab.Passes(Network,
    [
        .. Up, "kill: { device: R, card: all-mpus }", Silence, "wait: 5s", Resume,
        Shows("Far", "bgp peer ipv4 log-info", "... the peer is ignored\\n... ago Up"), "start: { device: R, card: all-mpus }", .. Up,
        "kill: { device: R, card: all-mpus }", Silence, "wait: 5s", "start: { device: R, card: all-mpus }", .. Forgotten,
    ]);

    [Fact]
    public void A_new_steward_keeps_nothing_of_a_peer_that_does_not_call_again() => TestLab.Passes(Network,
    [
        .. Up, "kill: { device: R, card: slot 1 }", Silence, .. Forgotten, Resume, .. Up,
    ]);

    [Theory]
    [InlineData("vpn-*")]
    [InlineData("vpn-*/$*")]
    public void A_peer_is_taken_again_after_a_crash_on_the_line_card(string path) =>
        new Crash(CardRole.LineCard, path).Between(Network, Up, ["wait: 20s", .. Up, Silence, .. Forgotten]);

    [Theory]
    [InlineData("10.0.0.2")]
    [InlineData("10.0.0.0 24")]
    public void A_configured_peer_or_a_narrower_subnet_decides_even_while_it_is_ignored(string narrower) => TestLab.Passes(Network,
    [
        .. Up, Configure($"peer {narrower} as-number 200, peer {narrower} ignore"), "wait: 1m", .. Forgotten,
        Shows("Far", "bgp routing-table ipv4", "Total number of routes: 1"), Configure($"undo peer {narrower}"), .. Up,
    ]);

    [Theory]
    [InlineData("as-number 300", "peer 10.0.0.0 8 as-number 200")]
    [InlineData("password simple sesame", "undo peer 10.0.0.0 8 password")]
    public void A_caller_that_does_not_fit_the_subnets_settings_gets_no_session(string line, string remedy) => TestLab.Passes(Network,
    [
        .. Up, Configure($"peer 10.0.0.0 8 {line}"), "wait: 1m", .. Forgotten, Configure(remedy), .. Up,
    ]);

    [Fact]
    public void Callers_past_the_limit_are_refused_and_logged_once_until_a_peer_has_gone()
    {
        var (tcp, log, subnet) = (new Switchboard(), new List<string>(), Prefix.Parse("10.0.0.0/8"));
        var peers = new CardSessions(new(), new(tcp, () => { }, () => default, (_, _, line) => log.Add(line)), (_, _) => ActorRefs.Nobody);
        var session = new BgpPeerOrder(subnet.Address, new(Address.Any(Family.IPv4), subnet.Address, 179), 1, 1, subnet.Last);
        peers.Obey([new(new BgpRangeOrder(subnet, session, [subnet]))]);
        var calls = Enumerable.Range(1, 1026).Select(Dial).ToList();
        Assert.Equal(calls[1024..], calls.Where(call => call.IsClosed));
        Assert.Equal(["Refused: there are 1024 dynamic peers already"], log);

        peers.OnTurn(new(Protocol.Bgp, calls[0].Remote, [], null) { VacantAfter = 1 }, ActorRefs.Nobody);
        Assert.False(Dial(2000).IsClosed);
        Assert.True(Dial(2001).IsClosed);

        Call Dial(int host)
        {
            var call = new Call(subnet.Address.Plus((uint)host));
            tcp.Waiting.Enqueue(call);
            peers.OnCalled();
            return call;
        }
    }

    private static string Configure(string lines) => $"configure: {{ device: R, lines: [bgp 100, ip vpn-instance a, {lines}] }}";

    private static string Shows(string device, string what, string line) =>
        $"display: {{ device: {device}, command: display {what}, shows: [\"{line}\"], within: 20s }}";

    private sealed class Switchboard : ITcp, ITcpListener
    {
        public Queue<Call> Waiting { get; } = [];

        public ITcpSocket Connect(TcpPeer peer, Action wake) => throw new InvalidOperationException("A subnet is only listened for.");

        public ITcpListener Listen(TcpPeer peer, Action wake) => this;

        public ITcpSocket Accept() => Waiting.TryDequeue(out var next) ? next : null;

        public void Dispose() => Waiting.Clear();
    }

    private sealed class Call(Address remote) : ITcpSocket
    {
        public (Address Local, int LocalPort, int RemotePort)? Ends => null;

        public Address Remote => remote;

        public Action Wake { get; set; }

        public string Failure => null;

        public bool IsClosed { get; private set; }

        public int Read(Span<byte> into) => 0;

        public int Write(ReadOnlySpan<byte> bytes) => 0;

        public void Dispose() => IsClosed = true;
    }
}
