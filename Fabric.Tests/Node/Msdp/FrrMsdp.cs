using System.Diagnostics;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Msdp;

/// <summary>FRR's zebra and pimd in a namespace. On a kernel without multicast routing they forward nothing, but speak MSDP.</summary>
internal sealed class FrrMsdp : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly List<Process> daemons = [];

    public FrrMsdp(TestNamespace space, string address, params Address[] peers)
    {
        File.WriteAllText(folder.PathOf("zebra.conf"), "");
        File.WriteAllLines(
            folder.PathOf("pimd.conf"), ["ip msdp timers 60 3600 1", .. peers.Select(peer => $"ip msdp peer {peer} source {address}")]);
        TestNamespace.Execute("chown", ["-R", "frr:", folder.Path]);
        foreach (var name in new[] { "zebra", "pimd" })
        {
            // FRR leaves a folder in /var/tmp, so that is covered in the mount namespace that ip makes.
            daemons.Add(Process.Start("ip",
            [
                "netns", "exec", space.Name, "sh", "-c", "mount -t tmpfs none /var/tmp && ulimit -n 1024 && exec \"$@\" >/dev/null 2>&1",
                "sh", $"/usr/lib/frr/{name}", "-P", "0", "-f", folder.PathOf($"{name}.conf"), "-i", folder.PathOf($"{name}.pid"),
                "-z", folder.PathOf("zserv"), "--vty_socket", folder.Path,
            ]));
            Assert.True(SpinWait.SpinUntil(() => File.Exists(folder.PathOf($"{name}.vty")), ChassisRig.Patience), $"{name} did not start.");
        }
    }

    public int ProcessId => daemons[^1].Id;

    public string Show(string what) =>
        TestNamespace.Execute("vtysh", ["--vty_socket", folder.Path, "-d", "pimd", "-c", $"show ip msdp {what}"]);

    public void Dispose()
    {
        foreach (var daemon in daemons)
        {
            daemon.Kill();
            daemon.WaitForExit();
            daemon.Dispose();
        }

        folder.Dispose();
    }
}
