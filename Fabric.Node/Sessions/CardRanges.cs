using Fabric.Dataplane.Hosting;
using Fabric.Node.LineCards;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>To a card's instance, and from there to the peer's actor: a dynamic peer may have connected.</summary>
internal sealed record Called;

/// <summary>The subnets that one VPN instance listens for on its steward.</summary>
internal sealed class CardRanges(ITcp tcp, Action wake, Func<Instant> now, Action<Protocol, Address, string> log)
{
    private static readonly TimeSpan LogPause = TimeSpan.FromSeconds(10);

    private readonly SortedDictionary<(Protocol, Prefix), Range> ranges = [];
    private Instant quietUntil;

    public StandingOrders Orders { get; private set; } = new();

    /// <summary>The narrowest subnet that has this address.</summary>
    public RangeOrder? Of((Protocol Protocol, Address Peer) key) => ranges.Values.Select(range => range.Order)
        .Where(order => order.Protocol == key.Protocol && order.Subnet.Contains(key.Peer)).MaxBy(order => order.Subnet.Length);

    /// <summary>Takes what is news to <see cref="Orders"/>, and returns whether there was any.</summary>
    public bool Follow(List<Change> news)
    {
        foreach (var (item, isRemoved) in news)
        {
            var order = (RangeOrder)item;
            ranges.Remove((order.Protocol, order.Subnet), out var before);
            var goesOn = !isRemoved && before?.Order.Listening() == order.Listening();
            if (!goesOn) before?.Listener?.Dispose();
            if (!isRemoved) ranges[(order.Protocol, order.Subnet)] = new(order) { Listener = goesOn ? before?.Listener : null };
        }

        if (news is not []) Listen();
        return news is not [];
    }

    /// <summary>Opens the listeners that are missing, as they are while the port is another program's.</summary>
    public void Listen()
    {
        foreach (var range in ranges.Values)
        {
            if (range.Listener is not null || range.Order.Listening() is not { } endpoint) continue;
            try
            {
                range.Listener = tcp.Listen(PeerSockets.PeerOf(endpoint) with { Length = range.Order.Subnet.Length }, wake);
            }
            catch (PlatformException refusal)
            {
                if (!range.HasFailed) log(range.Order.Protocol, range.Order.Subnet.Address, refusal.Message);
                range.HasFailed = true;
            }
        }
    }

    /// <summary>The connections that wait, each with the subnet that has let it in.</summary>
    public IEnumerable<(RangeOrder Range, ITcpSocket Socket)> Accept()
    {
        foreach (var range in ranges.Values)
        {
            while (range.Listener?.Accept() is { } socket) yield return (range.Order, socket);
        }
    }

    public void NoteFull((Protocol Protocol, Address Peer) caller)
    {
        if (now() < quietUntil) return;
        quietUntil = now() + LogPause;
        log(caller.Protocol, caller.Peer, $"Refused: there are {RangeOrder.MaxPeers} dynamic peers already");
    }

    public void Clear()
    {
        foreach (var range in ranges.Values) range.Listener?.Dispose();
        ranges.Clear();
        Orders = new();
    }

    private sealed class Range(RangeOrder order)
    {
        public RangeOrder Order => order;

        public ITcpListener? Listener { get; set; }

        public bool HasFailed { get; set; }
    }
}
