using System.Net.Sockets;
using System.Text;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Deploy;

/// <summary>Runs the units' commands with their capabilities, and listens in systemd's place.</summary>
[Collection(ChassisRig.Collection)]
public class UnitFileTests
{
    [NeedsFact(Needs.Namespaces)]
    public void Cards_with_their_units_capabilities_say_when_they_are_ready_and_that_they_are_alive()
    {
        using var space = new TestNamespace();
        space.Ip("link set lo up", "link add eth1 type veth peer name h1");
        using var folder = new TemporaryFolder();
        using var rig = new ChassisRig();

        using var mpu = Start("fabric-mpu@.service", 0, "");
        Assert.Equal("STATUS=syncing\nWATCHDOG=1\n", Next(mpu));

        using var card = Start("fabric-line-card@.service", 1, "--port GigabitEthernet1/0/1=eth1");
        rig.Await("the MPU is ready", () => Next(mpu) is "READY=1\nSTATUS=active\nWATCHDOG=1\n");
        rig.Await("the line card is ready", () => Next(card) is "READY=1\nSTATUS=up\nWATCHDOG=1\n");
        rig.Await("the port has its address", () => TestNamespace.Execute("ip", ["-n", space.Name, "address"]).Contains("192.0.2.1/24"));
        Assert.Contains("CapEff:\t0000000000000000", File.ReadAllText($"/proc/{rig[CardId.Mpu(0)].ProcessId}/status"));

        Socket Start(string unit, int slot, string options)
        {
            var lines = File.ReadAllLines(Repository.PathOf("deploy", unit));
            string[] Words(string key) => lines.Single(line => line.StartsWith($"{key}=", StringComparison.Ordinal))[(key.Length + 1)..]
                .Replace("%i", $"{slot}").Replace("$OPTIONS", options).Replace("--state /var/lib/fabric", "")
                .Replace("/etc/fabric/router.cfg", ChassisRig.Example).Split(' ', StringSplitOptions.RemoveEmptyEntries);

            var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 120_000 };
            manager.Bind(new UnixDomainSocketEndPoint(rig.Variables["NOTIFY_SOCKET"] = folder.PathOf($"{slot}.notify")));
            var kept = string.Concat(Words("CapabilityBoundingSet").Select(name => $",+{name["CAP_".Length..].ToLowerInvariant()}"));
            rig.Wrapper = ["nsenter", $"--net=/run/netns/{space.Name}", "setpriv", "--no-new-privs", $"--bounding-set=-all{kept}"];
            rig.Start(Words("ExecStart")[1..]);
            return manager;
        }
    }

    private static string Next(Socket manager)
    {
        var message = new byte[256];
        return Encoding.ASCII.GetString(message, 0, manager.Receive(message));
    }
}
