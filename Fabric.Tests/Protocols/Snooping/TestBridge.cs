using System.Text.RegularExpressions;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Snooping;

/// <summary>
/// The <see cref="BridgeStack"/> of VLAN 10 in virtual time, which starts at second 0. It has ports 1 to 4, and an aggregate as port 5.
/// Settings are IGMP snooping's in either family, each after its view: "all", "vlan", a port's number, or "system".
/// G1, S1 and H1 stand for a group, a source and a station.
/// </summary>
internal sealed partial class TestBridge : IBridgePorts
{
    private const int Vlan = 10;

    private static readonly Instant Start = new(1_000_000_000);
    private static readonly InterfaceName Name = InterfaceName.OfBridge(Vlan);

    private readonly Session session = new("sys", "vlan 10", "port g1/0/1 to g1/0/4", "int bridge-aggregation 5", "port access vlan 10");
    private readonly List<Frame> sent = [];
    private readonly LinkCounters counters = new();
    private HashSet<InterfaceName> down = [];
    private BridgeStack stack;

    public TestBridge(int ip, string settings = "")
    {
        Family = ip == 4 ? Family.IPv4 : Family.IPv6;
        stack = new(Name, this, new(), new(0), counters) { Now = Start };
        Set($"all global-enable; {settings}");
    }

    public Family Family { get; }

    public ItemTable<Fact> Facts { get; } = new();

    public IReadOnlyList<Notification> Notifications => stack.Notifications;

    public double Now => (stack.Now - Start).TotalSeconds;

    public long this[Counter counter] => counters[Family.Snooping, counter];

    public IEnumerable<Attachment> AttachmentsOf(InterfaceName bridge) => Enumerable.Range(1, 5).Select(At);

    public MacAddress MacOf(InterfaceName bridge) => new(0x0200_0000_0001);

    public Address AddressOf(string name) => Address.Parse(name[0] switch
    {
        'G' => Family.Pick("225.0.0.0", "ff1e::"),
        'S' => Family.Pick("10.9.0.0", "2001:db8:9::"),
        _ => Family.Pick("10.0.0.0", "fe80::"),
    }).Plus(uint.Parse(name[1..], provider: null));

    public void Set(string settings)
    {
        foreach (var words in settings.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            var (view, line) = (words.Split(' ')[0], words[(words.IndexOf(' ') + 1)..]);
            if (view is not ("all" or "system") && !line.Contains("pim-snooping")) line = Undo().Replace(line, "$0igmp-snooping ");
            if (view is not "system")
                Type(view is "all" ? "igmp-snooping" : view is "vlan" ? "vlan 10" : $"interface {At(Number(view)).Port}");
            Type(line);
        }

        Configure([]);
    }

    public void Run(string command)
    {
        Type("return");
        Type(command);
        foreach (var reset in session.Last.Events.OfType<ResetSnooping>().Where(each => each.Bridge == Name)) stack.Obey(reset);
        Type("system-view");
        Finish();
    }

    /// <summary>Makes these the ports without carrier.</summary>
    public void Unplug(params int[] ports)
    {
        down = [.. ports.Select(port => At(port).Port)];
        Configure([]);
    }

    /// <summary>Replaces the stack, as on a new steward, with one that has only the facts.</summary>
    public void Restore()
    {
        stack = new(Name, this, new(), new(1), counters) { Now = stack.Now };
        Configure(Facts.ToArray());
    }

    public void SwitchOver()
    {
        stack.OnSwitchover();
        Finish();
    }

    /// <summary>
    /// Hears messages that are set apart by commas, each after its port: "2 Join G1", "2 Leave G1", "2 Allow G1 S1 S2", "1 Query",
    /// "1 Query G1", "1 Hello". One may end with its sender, which is otherwise the station of the port's number.
    /// </summary>
    public void Hear(string messages)
    {
        foreach (var words in messages.Split(", ").Select(message => message.Split(' ')))
        {
            var named = words[2..].ToLookup(word => word[0], AddressOf);
            var (group, from) = (named['G'].FirstOrDefault(Address.Any(Family)), named['H'].FirstOrDefault(AddressOf($"H{words[0]}")));
            Hear(Number(words[0]), words[1] switch
            {
                "V1" => Report.Join(MembershipVersion.V1, group).From(from),
                "Join" => Report.Join(MembershipVersion.V2, group).From(from),
                "Leave" => Report.Leave(group).From(from),
                "Query" => new Query(MembershipVersion.V2, group, TimeSpan.FromSeconds(1)).From(from),
                "Query3" => new Query(MembershipVersion.V3, group, TimeSpan.FromSeconds(1)).From(from),
                "Hello" => new Hello(TimeSpan.FromSeconds(105)).From(from),
                var type => new Report(MembershipVersion.V3, [new(Enum.Parse<RecordType>(type), group, [.. named['S']])]).From(from),
            });
        }
    }

    public void Hear(int port, Datagram datagram)
    {
        var frame = IpFrame.Write(datagram, new(0x0200_0000_0099));
        stack.Receive(new(At(port), frame, IpFrame.Parse(frame).Value));
        Finish();
    }

    public void RunTo(double second)
    {
        var end = Start + TimeSpan.FromSeconds(second);
        while (stack.Now < end)
        {
            stack.Now = Instant.Min(stack.Deadline, end);
            Finish();
        }
    }

    /// <summary>The ports that a forwarder with the derived lists sends a channel to, as "1 3"; or "all".</summary>
    public string Outlets(string group = "G1", string source = "S9")
    {
        var lists = Facts.OfType<BridgeFact>().Where(fact => fact.ShapesTree).GroupBy(fact => fact.Channel.Group)
            .SelectMany(facts => BridgeRules.Derive(Channel.Shared(facts.Key), [.. facts]).Items).OfType<BridgeOrder>().ToList();
        var own = lists.Find(list => list.Channel == new Channel(AddressOf(source), AddressOf(group)))
            ?? lists.Find(list => list.Channel == Channel.Shared(AddressOf(group)));
        var chosen = lists.FindAll(list => own is null ? list.List is BridgeList.Unknown : list == own || list.List is BridgeList.Routers);
        return chosen.Count == 0 ? "all" : Numbers(chosen.SelectMany(list => list.Outlets).Select(outlet => outlet.Port));
    }

    /// <summary>What was sent since the last call.</summary>
    public List<Frame> TakeFrames()
    {
        var taken = sent.ToList();
        sent.Clear();
        return taken;
    }

    /// <summary>The same in the words of <see cref="Hear(string)"/>, as "Leave G1 > 1, Query G1 > 2".</summary>
    public string TakeSent() => string.Join(", ", TakeFrames().Select(frame => $"{frame.Text} > {frame.Ports}"));

    private static int Number(string text) => int.Parse(text, provider: null);

    private static Attachment At(int port) =>
        new(port == 5 ? InterfaceName.OfAggregate(port) : InterfaceName.Parse($"g1/0/{port}"), Vlan, IsTagged: false);

    private static string Numbers(IEnumerable<InterfaceName> ports) =>
        string.Join(' ', ports.Select(port => port.Brief[^1]).Distinct().Order());

    [GeneratedRegex("^(undo )?")]
    private static partial Regex Undo();

    [GeneratedRegex(@"\b[GSH]\d+\b")]
    private static partial Regex Placeholder();

    private string TextOf(Datagram datagram) => datagram.Protocol is IpProtocol.Pim
        ? ((JoinPrune)PimMessage.Parse(datagram).Value).Groups.Any(set => set.Joins.Count > 0) ? "PimJoin" : "PimPrune"
        : MembershipMessage.Parse(datagram).Value switch
        {
            Query query => $"Query{Names(query.Group, query.Sources)}",
            Report { Version: MembershipVersion.V3 } report =>
                string.Join(" and ", report.Records.Select(record => $"{record.Type}{Names(record.Group, record.Sources)}")),
            var older => $"{(((Report)older).IsLeave ? "Leave" : "Join")}{Names(((Report)older).Records[0].Group, [])}",
        };

    private string Names(Address group, ValueList<Address> sources) => group == Address.Any(Family)
        ? ""
        : $" G{(ushort)group.Low}{string.Concat(sources.Select(source => $" S{(ushort)source.Low}"))}";

    private void Type(string line)
    {
        line = Placeholder().Replace(line, match => $"{AddressOf(match.Value)}");
        if (Family is Family.IPv6)
        {
            line = line.Replace("igmp", "mld").Replace("last-member", "last-listener").Replace("leave source", "done source")
                .Replace("version 2", "version 1").Replace("version 3", "version 2")
                .Replace("pim-", "ipv6 pim-").Replace("acl ", "acl ipv6 ")
                .Replace("multicast-vlan", "ipv6 multicast-vlan");
        }

        Assert.True(session.Type(line.Replace("EXACTLY", Family.Pick("0", "128"))).Ok, $"{line}: {session.Last.Reply.Output}");
    }

    private void Configure(Fact[] earlier)
    {
        stack.Configure(new(session.Settings, null, down), earlier);
        Finish();
    }

    private void Finish()
    {
        stack.Tick();
        Assert.True(stack.Deadline > stack.Now, "A timer is still due after a tick.");
        foreach (var change in ItemCodec.Decode(ItemCodec.Encode([.. stack.Changes]))) Facts.Apply(change);
        foreach (var (frame, to, priority) in stack.Frames)
        {
            var datagram = IpFrame.Parse(frame).Value;
            sent.Add(new(Now, TextOf(datagram), Numbers(to.Select(at => at.Port)), datagram, priority));
        }

        stack.Changes.Clear();
        stack.Frames.Clear();
    }

    internal sealed record Frame(double At, string Text, string Ports, Datagram Datagram, int Priority);
}
