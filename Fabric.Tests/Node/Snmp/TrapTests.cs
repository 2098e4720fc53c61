using Fabric.Dataplane.Memory;
using Fabric.Node.Snmp;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snmp;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Protocols.Commands;
using Fabric.Tests.Protocols.Pim;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Snmp;

/// <summary>The names and types are those of RFC 5060 and RFC 5240, as Net-SNMP prints them.</summary>
[Collection(ChassisRig.Collection)]
public sealed class TrapTests
{
    private const string Community = "s3cr%t", TrapOid = ".1.3.6.1.6.3.1.1.4.1.0 = OID: ";

    [NeedsTheory(Needs.Snmptrapd)]
    [InlineData(4, "v2c", $"{TrapOid}.1.3.6.1.2.1.157.0.1", ".1.4.10.0.0.20")]
    [InlineData(6, "v2c", $"{TrapOid}.1.3.6.1.2.1.157.0.1", ".2.16.254.128.0.0.0.0.0.0.0.0.0.0.0.0.0.20")]
    [InlineData(4, "v1", "v1 127.0.0.1 .1.3.6.1.2.1.157 6 .1 ", ".1.4.10.0.0.20")]
    public void A_lost_neighbor_reaches_snmptrapd_with_its_uptime(int ip, string version, string name, string row)
    {
        using var receiver = new TrapReceiver(Community);
        var link = new RouterLink(ip);
        link.HearHello(20, new(TimeSpan.FromSeconds(105)));
        link.RunTo(105);

        Assert.Empty(Send(link.Notifications.Single().Trap, "sysname Edge", Target(receiver, version)));

        var line = receiver.Await(name, $"{row} = Timeticks: (10500)", "STRING: \"GigabitEthernet1/0/1\"", "STRING: \"Edge\"");
        Assert.Matches(@"\.1\.3\.6\.1\.2\.1\.157\.1\.2\.1\.6\.(\d+)\..*\.1\.3\.6\.1\.2\.1\.31\.1\.1\.1\.1\.\1 ", line);
    }

    [NeedsFact(Needs.Snmptrapd)]
    public void Nothing_arrives_with_the_agent_off_or_another_community()
    {
        using var receiver = new TrapReceiver(Community);
        Send(new("1.3.6.1.2.1.157", 7, []), Target(receiver, "v2c"), "undo snmp-agent");
        Send(new("1.3.6.1.2.1.157", 8, []), Target(receiver, "v2c").Replace(Community, "other", StringComparison.Ordinal));
        Send(new("1.3.6.1.2.1.157", 9, []), Target(receiver, "v2c"));

        Assert.Equal([receiver.Await(".157.0.9")], receiver.Lines.Where(line => line.Contains(TrapOid)));
    }

    [NeedsFact(Needs.Snmptrapd)]
    public void A_chassis_tells_of_its_election_and_its_neighbor_and_never_shows_the_community()
    {
        using var receiver = new TrapReceiver(Community);
        using var rig = ChassisRig.InMemory(isRedundant: false);
        var run = rig.Run();
        using var wire = new SocketWire(rig.Directory.PathOf("wires"), 1);
        var neighbor = Address.Parse("198.51.100.9");
        var shown = rig.Cli(
            "system-view", Target(receiver, "v2c"), "interface GigabitEthernet2/0/1", "pim sm", "pim", "c-bsr 198.51.100.1",
            "display current-configuration", "save force");

        receiver.Await($"{TrapOid}.1.3.6.1.2.1.172.0.2", ".1.3.6.1.2.1.172.1.3.1.6.1 = INTEGER: 1");
        rig.Await("the neighbor is heard", () => Hello(3600) && rig.Cli("display pim neighbor").Contains($"{neighbor}"));
        Say(new Bootstrap(neighbor, 200, 30, 1, []).From(neighbor));
        receiver.Await(
            $"{TrapOid}.1.3.6.1.2.1.172.0.1", ".172.1.4.1.2.1 = INTEGER: 1", ".172.1.4.1.3.1 = Hex-STRING: C6 33 64 09",
            ".172.1.4.1.4.1 = Gauge32: 200");
        Hello(0);
        receiver.Await($"{TrapOid}.1.3.6.1.2.1.157.0.1", ".1.4.198.51.100.9 = Timeticks");

        Assert.DoesNotContain(Community, shown + run.Output + run.Errors + rig.Directory.Startup);

        bool Hello(int holdtime) => Say(new Hello(TimeSpan.FromSeconds(holdtime)) { GenerationId = 1 }.From(neighbor));

        bool Say(Datagram datagram) => wire.Send(IpFrame.Write(datagram, new(0x0200_0000_0099)));
    }

    private static string Target(TrapReceiver receiver, string version) =>
        $"snmp-agent target-host trap address udp-domain 127.0.0.1 udp-port {receiver.Port} params securityname {Community} {version}";

    private static List<(Address, string)> Send(Trap trap, params string[] lines) =>
        new TrapSender(TimeProvider.System).Send(trap, new Session(["system-view", .. lines]).Settings);
}
