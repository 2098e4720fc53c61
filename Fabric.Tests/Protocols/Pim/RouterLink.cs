using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>A link that runs PIM. Its settings are typed without the protocol's name.</summary>
internal sealed class RouterLink(int ip, int seed = 0, params string[] settings)
    : TestLink(ip, settings.Prepend("sm").Select(line => In(ip, line)), seed)
{
    /// <summary>A Hello that never runs out.</summary>
    public static Hello Lasting { get; } = new(TimeSpan.MaxValue) { DrPriority = 1, GenerationId = 1 };

    public Channel Channel => new(Source(1), SsmGroup());

    public int DesignatedRouter => NumberOf(Facts.OfType<PimInterfaceFact>().Single().DesignatedRouter);

    public bool IsJoined => Facts.OfType<JoinFact>().Any(join => join.Channel == Channel);

    public static LanPruneDelay Delay(int propagation, int @override, bool tracks = false) =>
        new(TimeSpan.FromMilliseconds(propagation), TimeSpan.FromMilliseconds(@override), tracks);

    public long Count(Counter counter) => Counters[Family.Pim, counter];

    public void Set(string setting) => Type(In(Family.Pick(4, 6), setting));

    public void HearHello(int router, Hello hello = null) => Receive((hello ?? Lasting).From(Host(router)));

    public void HearJoin(int from, int to = Own, int holdtime = 210) => Hear(from, to, holdtime, [new(Channel.Source)], []);

    public void HearPrune(int from, int to = Own, SourceBits flags = SourceBits.Sparse) =>
        Hear(from, to, 210, [], [new(Channel.Source, flags)]);

    public void Join(int upstream, bool removed = false) => Obey([OrderFor(Channel, upstream, removed)]);

    public Change OrderFor(Channel channel, int upstream, bool removed = false) =>
        new(new UpstreamJoinOrder(Name, channel, Host(upstream)), removed);

    public List<(double At, T Message)> Take<T>()
        where T : PimMessage =>
    [
        .. from each in TakeSent()
           let message = PimMessage.Parse(each.Datagram).Value as T
           where message is not null
           select (each.At, message),
    ];

    /// <summary>Each source that was joined or pruned, as "Join 1@60" with the number of the router that it was meant for.</summary>
    public string TakeJoinsAndPrunes() => string.Join(", ",
        from each in Take<JoinPrune>()
        from set in each.Message.Groups
        from kind in set.Joins.Select(_ => "Join").Concat(set.Prunes.Select(_ => "Prune"))
        select $"{kind} {NumberOf(each.Message.Upstream)}@{each.At}");

    private static string In(int ip, string line) => ip == 4 ? $"pim {line}" : $"ipv6 pim {line}";

    private void Hear(int from, int to, int holdtime, ValueList<TreeSource> joins, ValueList<TreeSource> prunes) =>
        Receive(new JoinPrune(Host(to), TimeSpan.FromSeconds(holdtime), [new(Prefix.Host(Channel.Group), joins, prunes)]).From(Host(from)));
}
