using Akka.Actor;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Mpus;
using Fabric.Node.Simulation;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;
using Fabric.Tests.Node.Pim;
using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Mtrace;

/// <summary>What a router makes of other clients' and routers' messages, and of a path that no one packet can hold.</summary>
public class MtraceWireTests
{
    private static readonly Address Router = Address.Parse("10.0.2.1"), Down = Address.Parse("10.0.2.2");

    private static readonly TraceMessage Query =
        new(TraceVersion.V2, TraceKind.Query, 9, Probed.ChannelOf(Probed.Local), Down, 1) { ClientPort = 5000 };

    private static readonly TraceMessage Request = Query with { Kind = TraceKind.Request, Blocks = [ResponseBlock.Zeroed(Family.IPv4)] };

    [Fact]
    public void A_message_that_is_not_to_be_answered_is_counted_under_its_reason() => Passes(Probed.Network("sm"),
    [
        Inject(Query),
        Inject(Query),
        Inject(Query with { Client = Address.Parse("10.0.2.100") }),
        Inject(Request, from: Address.Parse(Probed.Remote)),
        Inject(Request with { MaxHops = 1 }),
        Inject(Query with { Channel = Channel.Shared(Address.Any(Family.IPv4)) }),
        Inject(Query with { Version = TraceVersion.V1, Client = Address.Parse("224.0.1.32") }),
        Inject(Request with { Kind = TraceKind.Reply, ClientPort = 10240 }),
        Probed.From("Down", from => Query.Between(from, Router, port: 33435)),
        Counted(
            "GE1/0/2 mtrace trace-received 3", "Reg0 mtrace trace-sent 1", "- mtrace dropped: duplicate 1",
            "GE1/0/2 mtrace dropped: bad-sender 2", "GE1/0/2 mtrace dropped: over-limit 1", "GE1/0/2 mtrace dropped: malformed 1",
            "GE1/0/2 mtrace dropped: unsupported 1", "- mtrace dropped: no-session 1"),
    ]);

    [Fact]
    public void An_interface_takes_twenty_Requests_in_a_second_and_the_same_one_again() => Passes(Probed.Network("sm"),
    [
        .. Enumerable.Repeat(Inject(Request), 25),
        "wait: 900ms",
        Inject(Request),
        "wait: 200ms",
        Inject(Request),
        Counted("Reg0 mtrace trace-sent 21", "GE1/0/2 mtrace dropped: rate-limited 6"),
    ]);

    [Theory]
    [InlineData("10.0.2.100", "shows")]
    [InlineData("10.7.7.7", "lacks")]
    public void Only_the_last_hop_answers_a_version_1_Query_to_all_routers(string receiver, string reply) => Passes(Probed.Network("sm"),
    [
        Probed.From("Down", from =>
            (Query with { Version = TraceVersion.V1, Receiver = Address.Parse(receiver) }).Between(from, WellKnown.AllRouters.IPv4, 0)),
        "wait: 1s",
        Counted("GE1/0/2 mtrace trace-received 1"),
        $"display: {{ device: R, command: display multicast counters, {reply}: [... trace-sent 1] }}",
    ]);

    /// <summary>The upstream router never answers, so each command waits 10 s for the whole path and 10 s for its second hop.</summary>
    [Fact]
    public void Eight_commands_wait_side_by_side_and_a_ninth_is_refused_at_once()
    {
        var plan = Plan(Probed.Network("sm"), "wait: 1s");
        using var testbed = VirtualTestbed.Build(plan, new(), default);
        Assert.Null(LabRunner.RunSteps(plan.Lab, new(plan.Lab, testbed), default));
        var (mpu, replies) = (((VirtualChassis)testbed.ChassisOf("R")).ActorOf(new(CardRole.Mpu, 0)), new List<ShellReply>());
        for (var i = 0; i < 9; i++) mpu.Tell(new ShellCall(new("", $"mtrace v2 {Probed.Remote}"), replies.Add), ActorRefs.NoSender);

        testbed.Wait(TimeSpan.FromSeconds(20));
        Assert.Equal(" % 8 traces are running already.\n", Assert.Single(replies).Output);
        testbed.Wait(TimeSpan.FromSeconds(1));
        Assert.Equal(8, replies.Count(reply => reply.Output.EndsWith("No reply from hop -2, 10.0.1.2.\n", StringComparison.Ordinal)));
    }

    /// <summary>1280 bytes hold fourteen IPv6 blocks, so the fourteenth is marked and the rest come in a second Reply (4.3.3).</summary>
    [Fact]
    public void A_long_IPv6_path_comes_back_in_two_Replies()
    {
        var routers = Enumerable.Range(1, 16).ToList();
        var devices = routers.Select(n => $"""
              R{n}:
                config: |
                  ipv6 multicast routing
                  interface g1/0/1
                   ipv6 address 2001:db8:{n}::2 64
                   ipv6 pim sm
                  interface g1/0/2
                   ipv6 address 2001:db8:{n + 1}::1 64
                   ipv6 pim sm
            """);
        var network = $$"""
            devices:
            {{string.Join('\n', devices)}}
            hosts: { S: { address: "2001:db8:1::9/64" } }
            links: [[S, R1:GE1/0/1], {{string.Join(", ", routers.Skip(1).Select(n => $"[R{n - 1}:GE1/0/2, R{n}:GE1/0/1]"))}}]
            igp: [{ members: [{{string.Join(", ", routers.Select(n => $"R{n}"))}}] }]
            """;
        const string Tail = @"-13 ... NO_ERROR\n-14 2001:db8:3::2 ... NO_SPACE\n-15 2001:db8:2::2 ... NO_ERROR\n";
        Passes(network,
        [
            "wait: 10s",
            $@"display: {{ device: R16, command: 'mtrace v2 ipv6 2001:db8:1::9', shows: [""{Tail}-16 ...\nReached the source. ...""] }}",
            $@"display: {{ device: R16, command: 'mtrace v2 ipv6 2001:db8:1::9 max-hop 15', shows: [""{Tail}Reached the hop ...""] }}",
        ]);
    }

    private static string Inject(TraceMessage message, Address? from = null) =>
        Probed.From("Down", own => message.Between(from ?? own, Router, port: 10240));

    private static string Counted(params string[] rows) => "display: { device: R, command: display multicast counters, "
        + $"shows: [{string.Join(", ", rows.Select(row => $"'... {row}'"))}] }}";
}
