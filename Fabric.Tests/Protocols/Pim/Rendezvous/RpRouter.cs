using Fabric.Protocols;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Pim.Rendezvous;

/// <summary>
/// The router machines of a <see cref="TestRouter"/> that has a neighbor, 10.0.N.2 or fe80::2, on ports 1 and 2, and its default route
/// through port 1. All that they put out passes through the journal's encoding.
/// </summary>
internal sealed class RpRouter
{
    private static readonly Instant Start = new(1_000_000_000);

    private readonly TestRouter router;
    private readonly LinkCounters counters = new();
    private readonly Random random = new(1);
    private List<(RouterContext Context, IRouterMachine Machine)> machines = [];
    private Instant now = Start;

    public RpRouter(params string[] lines)
    {
        router = new(["ip route-static 0.0.0.0 0 10.0.1.2", "ipv6 route-static :: 0 g1/0/1 fe80::2", .. lines]);
        foreach (var (port, family) in Families.Both.SelectMany(family => new[] { (1, family), (2, family) }))
        {
            router.Add(new NeighborFact(TestRouter.Name(port), Neighbor(port, family), now, Instant.Never, new(TimeSpan.MaxValue)));
        }

        Switch(keepsFacts: false);
    }

    public ItemTable<Fact> Facts { get; } = new();

    /// <summary>With the second in which each left. Port 0 is the unicast routes.</summary>
    public List<(double At, int Port, Datagram Datagram)> Sent { get; } = [];

    public List<string> Notified { get; } = [];

    public List<(double At, int Port, Bootstrap Message)> Bootstraps => SentOf<Bootstrap>();

    public ZoneFact Global => Facts.OfType<ZoneFact>().SingleOrDefault(fact => fact.Zone.IsGlobal);

    public static Address A(string text) => Address.Parse(text);

    /// <summary>Each range is its prefix, then z or b for its flags, then its RPs as address,priority,holdtime.</summary>
    public static Bootstrap Bsm(string bsr, int priority = 64, params string[] ranges) =>
        new(A(bsr), priority, A(bsr).Family.Pick(30, 126), 7, [.. ranges.Select(Range)]);

    public static string Text(Bootstrap message) => string.Join("; ", message.Ranges.Select(range =>
        $"{range.Groups.Prefix}{(range.Groups.IsZone ? " z" : "")}{(range.Groups.IsBidir ? " b" : "")}"
        + string.Concat(range.Rps.Select(rp => $" {rp.Address},{rp.Priority},{rp.Holdtime.TotalSeconds}"))));

    public List<(double At, int Port, T Message)> SentOf<T>()
        where T : PimMessage =>
    [
        .. from each in Sent
           let message = PimMessage.Parse(each.Datagram).Value as T
           where message is not null
           select (each.At, each.Port, message),
    ];

    public long Count(Counter counter) => counters[Protocol.Pim, counter] + counters[Protocol.Pim6, counter];

    public GroupMapping Find(string group) => router.Topology.Rps[A(group).Family].Find(A(group));

    public string RpOf(string group) => Find(group).Rp?.ToString();

    public void Hear(Bootstrap message, int port = 1) => Hear(message.From(Neighbor(port, message.Bsr.Family)), port);

    public void Hear(Datagram datagram, int port = 1) => Each((context, machine) =>
    {
        var link = port == 0 ? InterfaceName.RegisterTunnel : TestRouter.Name(port);
        if (context.Family == datagram.Family) machine.Receive(new(link, datagram.Family.Pim, datagram));
    });

    public void HearCandidate(string rp, int holdtime, params EncodedRange[] ranges) => Hear(
        new CandidateRpAdvertisement(A(rp), 192, TimeSpan.FromSeconds(holdtime), new(ranges)).From(A(rp), A(rp).Plus(1)), port: 0);

    public void Type(params string[] lines)
    {
        foreach (var line in lines) router.Type(line);
        Each((_, machine) => machine.Reconfigure());
    }

    public void RunTo(double seconds)
    {
        var end = Start + TimeSpan.FromSeconds(seconds);
        while (machines.Min(each => each.Machine.Deadline) is var next && next <= end)
        {
            now = Instant.Max(now, next);
            Each((_, _) => { });
        }

        now = end;
    }

    /// <summary>Another MPU takes over.</summary>
    public void Switch(bool keepsFacts)
    {
        if (!keepsFacts) Keep([.. Facts.Select(fact => new Change(fact, Removed: true))]);
        machines =
        [
            .. from protocol in RouterProtocol.All
               let context = new RouterContext(protocol.Protocol, protocol.Family, random, counters)
               {
                   Now = now,
                   Topology = router.Topology,
               }
               select (context, protocol.Start(context, [.. Facts.Where(fact => fact.Protocol == protocol.Protocol)])),
        ];
        Each((_, _) => { });
    }

    public string Show(string line) =>
        Shell.Run(Configuration.Empty, new("", line)).Display.Render(new RouterState(now, router.Topology, Facts));

    private static Address Neighbor(int port, Family family) => A(family.Pick($"10.0.{port}.2", "fe80::2"));

    private static BootstrapRange Range(string text)
    {
        var words = text.Split(' ');
        ValueList<BootstrapRp> rps =
        [
            .. from word in words[1..].Except(["z", "b"])
               let fields = word.Split(',')
               let numbers = fields[1..].Select(int.Parse).ToList()
               select new BootstrapRp(
                   A(fields[0]), TimeSpan.FromSeconds(numbers is [_, var held] ? held : 150), numbers.FirstOrDefault(192)),
        ];
        return new(new(Prefix.Parse(words[0]), words.Contains("b"), words.Contains("z")), rps.Count, rps);
    }

    private void Each(Action<RouterContext, IRouterMachine> act)
    {
        foreach (var (context, machine) in machines)
        {
            (context.Now, context.Topology) = (now, router.Topology);
            act(context, machine);
            machine.Tick();
            var output = ItemCodec.Decode(ItemCodec.Encode([.. context.Output]));
            Keep([.. output.Where(change => change.Item is Fact)]);
            Sent.AddRange(output.Select(change => change.Item).OfType<Packet>().Select(packet =>
                ((now - Start).TotalSeconds, packet.Interface.IsPort ? packet.Interface.Brief[^1] - '0' : 0, packet.Datagram)));
            Notified.AddRange(context.Notifications.Select(notification => notification.Name));
            context.Output.Clear();
            context.Notifications.Clear();
        }
    }

    private void Keep(Change[] changes)
    {
        Facts.Update(changes);
        router.Apply(changes);
    }
}
