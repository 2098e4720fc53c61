using System.Diagnostics;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Xunit.Abstractions;

namespace Fabric.Tests.Node.Vpns;

/// <summary>FABRIC_INSTANCES sets how many start. Beside them, iproute2 makes as many namespaces with a device and an address.</summary>
[Collection(ChassisRig.Collection)]
public sealed class ManyInstancesTests(ITestOutputHelper output)
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("FABRIC_INSTANCES") ?? "8", provider: null);

    [NeedsFact(Needs.Namespaces)]
    public void Each_of_many_instances_queries_its_link_from_the_same_address_and_stop_leaves_nothing_of_them()
    {
        using TestNamespace router = new(), hosts = new();
        using var rig = new ChassisRig("nsenter", $"--net=/run/netns/{router.Name}");
        var all = Enumerable.Range(1, Count).ToList();
        hosts.Run(() => File.WriteAllText("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1"));
        router.Ip([.. all.Select(n => $"link add p{n} type veth peer name h{n} netns {hosts.Name}")]);
        hosts.Ip([.. all.Select(n => $"link set h{n} up"), $"address add 10.0.0.2/24 dev h{Count}"]);
        var configuration = rig.Write("router.cfg", string.Concat(all.Select(n => $"""
            ip vpn-instance v{n}
            multicast routing vpn-instance v{n}
            interface g1/0/{n}
             ip binding vpn-instance v{n}
             ip address 10.0.0.1 24
             igmp enable

            """)));
        var watch = Stopwatch.StartNew();
        rig.Run(["--config", configuration, .. all.SelectMany(n => new[] { "--port", $"g1/0/{n}=p{n}" })]);
        var prefix = $"fabric-{rig.Directory.Id}-";
        try
        {
            var queriers = all.Select(n => $"display igmp vpn-instance v{n} interface").ToArray();
            rig.Await("every instance is its link's querier", () => rig.Cli(queriers).Split("(This router)").Length > Count);
            rig.Await("the last has its address", () => AddressesIn($"{prefix}v{Count}").Contains("10.0.0.1/24"));
            using var card = Process.GetProcessById(rig.Cards[0].ProcessId!.Value);
            output.WriteLine($"Fabric: {Count} instances in {watch.Elapsed.TotalSeconds:F1} s, with "
                + $"{card.TotalProcessorTime.TotalSeconds:F1} s of processor and {card.WorkingSet64 >> 20} MiB");

            TestNamespace.Execute("ip", ["netns", "exec", hosts.Name, "ping", "-c1", "-w30", "10.0.0.1"]);
            Assert.DoesNotContain("10.0.0.1", router.Ip("address show"));
            rig.Cli("system-view", "undo ip vpn-instance v1");
            Assert.Equal(Count - 1, Directory.GetFiles("/run/netns", prefix + '*').Length);
        }
        finally
        {
            rig.Succeed("stop");
        }

        Assert.Empty(Directory.GetFiles("/run/netns", prefix + '*'));
        Assert.DoesNotContain($"fs{rig.Directory.Id}", router.Ip("link show"));
        TimeIproute2(router, prefix, all);
    }

    private static string AddressesIn(string space) => TestNamespace.Execute("ip", ["-n", space, "address"]);

    private void TimeIproute2(TestNamespace router, string prefix, List<int> all)
    {
        var watch = Stopwatch.StartNew();
        try
        {
            TestNamespace.Execute("ip", ["-batch", "-"], string.Concat(all.Select(n => $"netns add {prefix}{n}\n")));
            router.Ip([.. all.Select(n => $"link add q{n} up type veth peer name q netns {prefix}{n}")]);
            foreach (var n in all)
                TestNamespace.Execute("ip", ["-n", $"{prefix}{n}", "-batch", "-"], "address add 10.0.0.1/24 dev q\nlink set q up\n");
            output.WriteLine($"iproute2: {Count} namespaces in {watch.Elapsed.TotalSeconds:F1} s");
        }
        finally
        {
            TestNamespace.Execute("ip", ["-force", "-batch", "-"], string.Concat(all.Select(n => $"netns delete {prefix}{n}\n")));
        }
    }
}
