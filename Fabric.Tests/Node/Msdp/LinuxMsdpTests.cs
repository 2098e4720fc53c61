using System.Diagnostics;
using System.Text.RegularExpressions;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Xunit.Abstractions;
using static Fabric.Tests.Node.Msdp.Announcements;

namespace Fabric.Tests.Node.Msdp;

/// <summary>A chassis of real processes in one namespace. Three peers on sockets, and FRR, are in another.</summary>
[Collection(ChassisRig.Collection)]
public sealed class LinuxMsdpTests : IDisposable
{
    private const string Router = "10.0.0.200", Frr = "10.0.0.100", Password = "open-sesame";

    private readonly ITestOutputHelper output;
    private readonly TestNamespace near = new(), far = new();
    private readonly ChassisRig rig;
    private readonly SocketPeer first, second, third;

    public LinuxMsdpTests(ITestOutputHelper output)
    {
        (this.output, rig) = (output, new("ip", "netns", "exec", near.Name));
        (first, second, third) = (new(far, "10.0.0.1"), new(far, "10.0.0.2"), new(far, "10.0.0.3"));
        near.Ip("link set lo up", $"link add p1 type veth peer name eth0 netns {far.Name}");
        string[] addresses = [Frr, $"{first.Address}", $"{second.Address}", $"{third.Address}"];
        far.Ip(["link set lo up", "link set eth0 up", .. addresses.Select(address => $"address add {address}/24 dev eth0")]);
    }

    public void Dispose()
    {
        foreach (var each in new IDisposable[] { first, second, third, rig, near, far }) each.Dispose();
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_signed_session_goes_on_beside_a_peer_that_does_not_read_and_one_that_breaks_the_format()
    {
        var run = Run([first.Address, second.Address, third.Address], $"peer {first.Address} password simple {Password}");
        Connect(first, Router, Password);
        Connect(second, Router);
        Connect(third, Router);

        // The second peer's requests are answered until every buffer on the way to it is full.
        var channels = Channels(5000);
        third.Announce(channels);
        first.AwaitSas(channels);
        byte[] requests = [.. Enumerable.Repeat<byte[]>([2, 0, 8, 0, 225, 0, 0, 1], 5000).SelectMany(bytes => bytes)];
        rig.Await("the answers no longer fit", () =>
        {
            second.Say(requests);
            return !rig.Cli($"display msdp peer-status {second.Address}").Contains("Output queue size: 0");
        });
        third.Say([.. Of(third.Address, Channels(1, first: 5000)), 4, 0, 2]);
        third.AwaitEnd();
        first.AwaitSas(Channels(5001));
        second.AwaitSas(Channels(5001));
        rig.Await("the reason is logged", () => run.Errors.Contains("10.0.0.3: down: Malformed message of type 4: the length 2"));
        first.Announce(Channels(1, first: 5001));
        second.AwaitSas(Channels(5002));

        Assert.False(first.TryConnect(Router, "another"));
        Assert.False(first.TryConnect(Router));
        Assert.False(third.TryConnect(Router, Password));

        rig.Cli("system-view", "msdp", $"peer {third.Address} password simple {Password}", "save force");
        Connect(third, Router, Password);
        Assert.Equal("", TestNamespace.Execute("sh", ["-c", "grep -rlD skip -e \"$0\" \"$1\"; test $? = 1", Password, rig.State]));
        Assert.DoesNotContain(Password, run.Output + run.Errors + rig.Cli("display current-configuration", "display saved-configuration"));
    }

    /// <summary>Each router has a socket peer, whose SAs reach the other. FABRIC_SWITCHOVERS sets how often the MPU is killed.</summary>
    [NeedsFact(Needs.Namespaces | Needs.Frr)]
    public void SAs_go_both_ways_with_FRR_whose_session_outlives_switchovers()
    {
        Run([Address.Parse(Frr), second.Address], $"static-rpf-peer {Frr}\nstatic-rpf-peer {second.Address}", "--redundant");
        var rp = Address.Parse("10.255.0.2");
        far.Ip($"route add {rp} via {Router}");
        using var frr = StartFrr(Address.Parse(Router), first.Address);
        rig.Await("FRR has connected", () => Session().Contains("established\n"));
        Connect(first, Frr);
        Connect(second, Router);

        // An attempt to connect that was given up may have counted, so the sessions are compared with how the first round left them.
        HashSet<(string AtFrr, string AtRouter)> changes = [];
        for (var round = 0; round <= Setting("FABRIC_SWITCHOVERS", 2); round++)
        {
            if (round > 0) ChassisRig.Send(rig.AwaitReady().Single(card => card.State is CardState.Active), Signal.Kill);
            var (west, east) = (Channels(100, first: 200 * round), Channels(100, first: 200 * round + 100));
            first.Announce(west);
            second.Say(Of(rp, east));
            second.AwaitSas(west);
            rig.Await("FRR has the SAs", () => Regex.Count(frr.Type("show ip msdp sa"), $" {east[0].Group} +{rp} ") == east.Length);
            changes.Add(
                (Find(Session(), @"Established Changes +: (\d+)"), Find(rig.Cli($"display msdp peer-status {Frr}"), @"Resets: (\d+)")));
        }

        output.WriteLine(Session());
        Assert.Single(changes);

        static string Find(string text, string pattern) => Assert.Single(Regex.Matches(text, pattern)).Groups[1].Value;
        string Session() => frr.Type($"show ip msdp peer {Router}");
    }

    /// <summary>The benchmark: FABRIC_SAS sets how many go in by one peer, and the clock stops when the other has heard them all.</summary>
    [NeedsFact(Needs.Namespaces | Needs.Frr)]
    public void Fabric_and_FRR_each_pass_on_every_SA_of_a_burst()
    {
        var channels = Channels(Setting("FABRIC_SAS", 1000));
        using (var frr = StartFrr(first.Address, third.Address)) Measure("FRR", Frr, third, frr.ProcessIds.Last());
        Measure("Fabric", Router, second, Run([first.Address, second.Address], "").Id);
        Assert.Contains($" {channels.Length} (S, G) entries in total", rig.Cli("display msdp sa-count"));

        void Measure(string name, string router, SocketPeer listener, int id)
        {
            Connect(first, router);
            Connect(listener, router);
            using var process = Process.GetProcessById(id);
            var (burst, processor, memory) = (Of(first.Address, channels), process.TotalProcessorTime, process.WorkingSet64);
            var watch = Stopwatch.StartNew();
            first.Say(burst);
            listener.AwaitSas(channels);
            process.Refresh();
            (processor, memory) = (process.TotalProcessorTime - processor, process.WorkingSet64 - memory);
            output.WriteLine($"{name}: {channels.Length} SAs in {watch.Elapsed.TotalSeconds:F2} s, with "
                + $"{processor.TotalSeconds:F2} s of processor and {memory >> 20} MiB");
        }
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, provider: null) : usual;

    private void Connect(SocketPeer peer, string router, string password = "") =>
        rig.Await($"{peer.Address} has a session with {router}", () => peer.TryConnect(router, password));

    /// <summary>On a kernel without multicast routing it forwards nothing, but speaks MSDP.</summary>
    private FrrRouter StartFrr(params Address[] peers) => new(far, "pimd", string.Join('\n',
        ["interface eth0", " ip pim", "exit", "ip msdp timers 60 3600 1", .. peers.Select(peer => $"ip msdp peer {peer} source {Frr}")]));

    /// <summary>The socket peers send no KeepAlives, so the hold time outlasts any test.</summary>
    private FabricProcess Run(Address[] peers, string line, params string[] options) => rig.Run(
    [
        .. options, "--port", "g1/0/1=p1", "--config", rig.Write("router.cfg", $"""
            multicast routing
            msdp non-stop-routing
            interface g1/0/1
             ip address {Router} 24
            msdp
             timer keepalive 1 3600
             {string.Join('\n', peers.Select(peer => $"peer {peer} connect-interface g1/0/1"))}
             {line}
            """),
    ]);
}
