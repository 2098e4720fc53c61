using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Hosts;

/// <summary>Machines on one switch, each a network namespace with a state directory. Host N has the address 10.99.0.N.</summary>
internal sealed class HostsRig : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly Dictionary<int, (TestNamespace Space, ChassisRig Rig)> hosts = [];
    private readonly Dictionary<string, CableEnd> cables = [];
    private readonly List<FabricProcess> nodes = [];

    public HostsRig(params int[] numbers)
    {
        Outside.Ip("link add switch type bridge", "link set switch up");
        foreach (var number in numbers)
        {
            var space = new TestNamespace();
            hosts[number] = (space, new("ip", "netns", "exec", space.Name));
            Outside.Ip(
                $"link add host{number} mtu 1600 type veth peer name lan mtu 1600 netns {space.Name}",
                $"link set host{number} master switch up");
            space.Ip("link set lo up", $"address add 10.99.0.{number}/24 dev lan", "link set lan up");
        }
    }

    /// <summary>Holds the switch, with a port hostN for each host, and the far end of each cable.</summary>
    public TestNamespace Outside { get; } = new();

    public string File => folder.PathOf("chassis.yml");

    public ChassisRig this[int host] => hosts[host].Rig;

    public CableEnd this[string cable] => cables[cable];

    public TestNamespace SpaceOf(int host) => hosts[host].Space;

    /// <summary>Gives a host network devices, whose far ends have the same names.</summary>
    public void Cable(int host, params string[] devices)
    {
        foreach (var device in devices)
        {
            Outside.Ip($"link add {device} type veth peer name {device} netns {SpaceOf(host).Name}", $"link set {device} up");
            cables[device] = Outside.Run(() => new CableEnd(device));
        }
    }

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder.PathOf(name)));
        System.IO.File.WriteAllText(folder.PathOf(name), text);
        return folder.PathOf(name);
    }

    /// <summary>Writes a chassis file with these cards, and makes their certificates.</summary>
    public string List(string[] cards, string name = "chassis.yml")
    {
        var text = string.Join("\n  ", ["name: edge\ncards:", .. cards]);
        var path = Write(name, text);
        Fabric.Node.Hosts.Authority.Issue(Fabric.Node.Hosts.ChassisFile.Read(path), DateTimeOffset.UtcNow);
        return path;
    }

    public FabricProcess Start(int host, CardId card, string configuration = null, string file = null)
    {
        nodes.Add(this[host].Start(
        [
            "node", "--chassis", file ?? File, "--role", card.Role is CardRole.Mpu ? "mpu" : "line-card", "--slot", $"{card.Slot}",
            .. configuration is null ? Array.Empty<string>() : ["--config", configuration],
        ]));
        return nodes[^1];
    }

    public void Await(string what, Func<bool> condition)
    {
        if (!SpinWait.SpinUntil(() => condition() || Pause(), ChassisRig.Patience))
            Assert.Fail(string.Join("\n\n", [$"Never true: {what}.", .. nodes.Select(node => node.Errors)]));

        static bool Pause()
        {
            Thread.Sleep(50);
            return false;
        }
    }

    /// <summary>Waits until a host sees its chassis' cards in these states.</summary>
    public void AwaitStates(int host, params CardState[] states) =>
        Await($"host {host} sees {string.Join(", ", states)}", () => this[host].Cards.Select(card => card.State).SequenceEqual(states));

    /// <summary>Sends a packet in by one cable until it has come out of each of the others.</summary>
    public void AwaitFlow(Channel channel, string from, params string[] to)
    {
        var waiting = to.ToHashSet();
        foreach (var cable in to) this[cable].Drain();
        Await($"{channel} flows from {from} to {string.Join(", ", to)}", () =>
        {
            this[from].Send(Frames.Data(channel));
            waiting.RemoveWhere(cable => Numbers(cable).Count > 0);
            return waiting.Count == 0;
        });
    }

    /// <summary>The numbers of the test packets that have come out of a cable since the last call.</summary>
    public List<int> Numbers(string cable) =>
        [.. this[cable].Drain().Where(frame => frame[frame[12] == 0x86 ? 54 : 34] == 0x13).Select(Frames.NumberOf)];

    public void Dispose()
    {
        foreach (var cable in cables.Values) cable.Dispose();
        foreach (var (space, rig) in hosts.Values)
        {
            rig.Dispose();
            space.Dispose();
        }

        Outside.Dispose();
        folder.Dispose();
    }
}
