using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using static Fabric.Protocols.Chassis.CardState;

namespace Fabric.Tests.Node.Hosts;

[Collection(ChassisRig.Collection)]
public sealed class AcrossHostsTests
{
    private const string Mpu0 = "mpu-0: {address: 10.99.0.1}", Mpu1 = "mpu-1: {address: 10.99.0.2}";
    private const string First = "line-card-1: {address: 10.99.0.11, ports: {GigabitEthernet1/0/1: p1}}";
    private const string Second = "line-card-2: {address: 10.99.0.11, ports: {GigabitEthernet2/0/1: p2}}";

    private static readonly Channel Stream = Frames.Channel("192.0.2.100", "232.1.1.1");

    [NeedsFact(Needs.Namespaces)]
    public void Cards_on_three_hosts_come_and_go_and_outlive_a_partition()
    {
        using var rig = new HostsRig(1, 2, 11);
        rig.Cable(11, "p1", "p2");
        rig.List([Mpu0, Mpu1, First]);
        rig.Start(1, CardId.Mpu(0), ChassisRig.Example);
        rig.Start(2, CardId.Mpu(1), rig.Write("other.cfg", File.ReadAllText(ChassisRig.Example).Replace("Edge", "Other")));
        rig.Start(11, CardId.LineCard(1));
        rig.Await("the chassis is ready", () => rig[11].Cards is { Count: 3 } cards && cards.IsReady);
        var (active, standby) = rig[11].Cards[0].State is Active ? (1, 2) : (2, 1);

        rig.List([Mpu0, Mpu1, First, Second]);
        var added = rig.Start(11, CardId.LineCard(2));
        rig[active].Cli("system-view", "interface GigabitEthernet2/0/1", "igmp static-group 232.1.1.1 source 192.0.2.100");
        rig.AwaitFlow(Stream, "p1", "p2");
        rig.Await("the chassis is ready", () => rig[11].Cards is { Count: 4 } cards && cards.IsReady);
        var configuration = rig[active].Cli("display current-configuration");

        rig.Outside.Ip($"link set host{active} nomaster");
        rig.Await("the standby takes over", () => rig[standby].Cards[standby - 1].State is Active);
        Assert.Equal(configuration, rig[standby].Cli("display current-configuration"));
        rig.Outside.Ip($"link set host{active} master switch");
        rig.Await("the old MPU steps down", () => rig[active].Cards[active - 1].State is Standby);
        rig.AwaitFlow(Stream, "p1", "p2");

        rig.List([Mpu0, Mpu1, First]);
        Assert.Equal(0, added.ExitStatus);
        Assert.DoesNotContain("198.51.100.1", rig.SpaceOf(11).Ip("address"));
        rig.Await("the card's member is forgotten", () => !rig[standby].Cli("display pim routing-table").Contains("GigabitEthernet2/0/1"));
        Assert.Equal(3, rig[standby].Cards.Count);
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_node_with_a_wrong_certificate_or_none_is_refused_and_named()
    {
        using var rig = new HostsRig(1, 2);
        rig.List([Mpu0, Mpu1]);
        var own = rig.Start(1, CardId.Mpu(0), ChassisRig.Example);
        var stranger = rig.Start(2, CardId.Mpu(1), ChassisRig.Example, rig.List([Mpu0, Mpu1], "other/chassis.yml"));
        rig.Await("each refuses the other", () =>
            own.Errors.Contains("refused a node at 10.99.0.2: its certificate is not from this chassis's authority")
            && stranger.Errors.Contains("refused a node at 10.99.0.1: its certificate is not from this chassis's authority"));

        rig.SpaceOf(2).Run(() =>
        {
            using var client = new System.Net.Sockets.TcpClient("10.99.0.1", 7400);
            using var tls = new System.Net.Security.SslStream(client.GetStream(), false, (_, presented, _, _) => presented is not null);
            tls.ReadTimeout = (int)ChassisRig.Patience.TotalMilliseconds;
            Assert.ThrowsAny<SystemException>(() =>
            {
                tls.AuthenticateAsClient("mpu-0");
                tls.ReadExactly(new byte[1]);
            });
        });
        rig.Await("a node without one is refused", () => own.Errors.Contains("refused a node at 10.99.0.2: it has no certificate"));
        Assert.False(own.HasExited || stranger.HasExited);
        Assert.Equal([Syncing, Down], rig[1].Cards.Select(card => card.State));

        Assert.True(Processes.Send(stranger.Id, Signal.Terminate));
        Assert.Equal(0, stranger.ExitStatus);
        rig.Start(2, CardId.Mpu(1));
        rig.AwaitStates(1, Syncing, Syncing);
    }
}
