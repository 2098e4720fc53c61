using System.Diagnostics;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;

namespace Fabric.Tests.Support;

/// <summary>FRR's zebra and one more of its daemons, in a namespace.</summary>
internal sealed class FrrRouter : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly List<Process> daemons = [];
    private readonly string daemon;

    public FrrRouter(TestNamespace space, string daemon, string configuration)
    {
        this.daemon = daemon;
        File.WriteAllText(folder.PathOf("zebra.conf"), "");
        File.WriteAllText(folder.PathOf($"{daemon}.conf"), configuration + "\n");
        TestNamespace.Execute("chown", ["-R", "frr:", folder.Path]);
        foreach (var name in new[] { "zebra", daemon })
        {
            // FRR leaves a folder in /var/tmp, so that is covered in the mount namespace that ip makes.
            const string Script = "mount -t tmpfs none /var/tmp && ulimit -n 1024 && exec \"$@\" >/dev/null 2>&1";
            daemons.Add(Process.Start("ip",
            [
                "netns", "exec", space.Name, "sh", "-c", Script, "sh", $"/usr/lib/frr/{name}", "-P", "0", "--vty_socket", folder.Path,
                "-f", folder.PathOf($"{name}.conf"), "-i", folder.PathOf($"{name}.pid"), "-z", folder.PathOf("zserv"),
            ]));
            Assert.True(SpinWait.SpinUntil(() => File.Exists(folder.PathOf($"{name}.vty")), ChassisRig.Patience), $"{name} did not start.");
        }
    }

    /// <summary>That of zebra comes first.</summary>
    public IEnumerable<int> ProcessIds => daemons.Select(each => each.Id);

    public string Type(params string[] lines) =>
        TestNamespace.Execute("vtysh", ["--vty_socket", folder.Path, "-d", daemon, .. lines.SelectMany(line => new[] { "-c", line })]);

    public void Dispose()
    {
        foreach (var each in daemons)
        {
            each.Kill();
            each.WaitForExit();
            each.Dispose();
        }

        folder.Dispose();
    }
}
