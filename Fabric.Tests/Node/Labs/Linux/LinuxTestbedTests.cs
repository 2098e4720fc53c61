using Fabric.Node.Labs;
using Fabric.Node.Labs.Linux;
using Fabric.Tests.Node.Labs.Unicast;
using Fabric.Tests.Support;
using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Labs.Linux;

public class LinuxTestbedTests
{
    private static readonly LabOptions OnLinux = new(OnLinux: true);

    [NeedsFact(Needs.Namespaces)]
    public void Linux_hosts_send_sound_packets_over_a_segment_that_can_be_cut_and_dropped() => FailsLast(
        Segment,
        [
            "send: { host: S, group: 239.1.1.1, rate: 1000, size: 1472 }",
            "send: { host: S, group: 'ff1e::1', count: 50, ttl: 3 }",
            "join: { host: B, group: 239.2.0.0, count: 500 }",
            "wire: { end: A, direction: in, message: report, group: 239.2.1.243, min: 1 }",
            "link: { end: A, state: down }",
            "silent: { host: A, group: 239.1.1.1, for: 300ms }",
            "link: { end: A, state: up }",
            "flowing: { host: A, group: 'ff1e::1', count: 50 }",
            "link: { end: A, state: cut }",
            "wait: 200ms",
            "intact: { host: B, group: 239.1.1.1, from: S }",
            "mark:",
            "wait: 200ms",
            "intact: { host: A, group: 239.1.1.1, from: S }",
        ],
        " 0 received",
        OnLinux);

    [NeedsFact(Needs.Namespaces)]
    public void The_IGP_follows_links_and_shutdowns_in_the_kernel() => Passes(IgpLabTests.Pair, IgpLabTests.Steps, OnLinux);

    [NeedsFact(Needs.Namespaces)]
    public void An_interrupted_lab_leaves_no_namespace_behind()
    {
        var host = $"H{Guid.NewGuid():N}";
        using var interrupt = new CancellationTokenSource();
        using (var testbed = LinuxTestbed.Build(Plan($"hosts: {{ {host}: {{ address: 10.0.0.1/24 }} }}"), OnLinux, interrupt.Token))
        {
            Assert.Single(Directory.GetFiles("/run/netns", $"*{host}"));
            interrupt.Cancel();
            Assert.Throws<OperationCanceledException>(() => testbed.Wait(TimeSpan.FromHours(1)));
        }

        Assert.Empty(Directory.GetFiles("/run/netns", $"*{host}"));
    }
}
