using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp.Peering;

/// <summary>
/// The routes of one established session: Updates become facts, and orders become Updates. It remembers only which destinations it owes,
/// so a peer that reads slowly is sent the newest state of each, and no queue grows.
/// </summary>
internal sealed class RouteExchange
{
    /// <summary>How many owed destinations are sorted by their attributes at a time.</summary>
    private const int Batch = 2048;

    private static readonly TimeSpan LogPause = TimeSpan.FromSeconds(10);

    private readonly SessionContext context;
    private readonly Conversation conversation;
    private readonly SessionTerms terms;
    private readonly Advertiser peer;
    private readonly Dictionary<BgpFamily, int> counts;
    private readonly Queue<Nlri> queue = [];
    private readonly HashSet<Nlri> owed = [];
    private readonly HashSet<Nlri> advertised = [];
    private Instant quietUntil;

    public RouteExchange(SessionContext context, Conversation conversation)
    {
        (this.context, this.conversation, terms) = (context, conversation, conversation.Terms!);
        peer = new(Order.Peer, terms.PeerId, Order.IsExternal);
        counts = terms.Families.ToDictionary(family => family, _ => 0);
        foreach (var family in terms.Families) OweAll(family);
    }

    public int Owed => owed.Count;

    public long Flawed { get; private set; }

    private BgpPeerOrder Order => (BgpPeerOrder)context.Order;

    public void Owe(Nlri nlri)
    {
        if (counts.ContainsKey(nlri.Family) && owed.Add(nlri)) queue.Enqueue(nlri);
    }

    public void OweAll(BgpFamily family)
    {
        foreach (var route in context.Orders.OfType<BgpRouteOrder>().Where(route => route.Nlri.Family == family)) Owe(route.Nlri);
    }

    /// <summary>Why the session must end, if it must. Routes of a family that was not agreed on are passed over.</summary>
    public Fault? Receive(Update update)
    {
        if (peer.IsExternal && update.Announced is [var first, ..] && first.Attributes.AsPath.Nearest != Order.RemoteAs)
        {
            update = update.AsWithdrawal($"its AS path does not begin with AS {Order.RemoteAs}");
        }

        if (update.Flaw is { } flaw) Note(flaw);
        foreach (var nlri in update.Withdrawn)
        {
            var before = context.Facts.Count;
            context.Withdraw(nlri.KeyOf(ItemKind.BgpPath, peer.Address));
            if (context.Facts.Count < before) counts[nlri.Family]--;
        }

        foreach (var (attributes, destinations) in update.Announced.Where(each => counts.ContainsKey(each.Destinations[0].Family)))
        {
            var before = context.Facts.Count;
            foreach (var nlri in destinations) context.Publish(new BgpPathFact(peer, nlri, attributes));
            counts[destinations[0].Family] += context.Facts.Count - before;
        }

        return Excess();
    }

    /// <summary>Null unless the peer has given more routes of a family than it may (RFC 4486, 4).</summary>
    public Fault? Excess()
    {
        foreach (var (family, limit) in Order.Families)
        {
            if (counts.GetValueOrDefault(family) <= limit) continue;
            var data = new Packets.PacketWriter().UInt16((int)family.Family).Byte((byte)family.Safi).UInt32((uint)limit);
            return new(BgpError.TooManyRoutes, $"it has given more than {limit} {family.Keywords} routes", new(data.ToArray()));
        }

        return null;
    }

    public void SendOwed()
    {
        while (queue.Count > 0 && conversation.Connection.HasRoom)
        {
            var batch = new List<(Nlri Nlri, PathAttributes? Attributes)>();
            while (batch.Count < Batch && queue.TryDequeue(out var nlri))
            {
                batch.Add((nlri, (context.Orders.Find(nlri.KeyOf(ItemKind.BgpRouteOrder, peer.Address)) as BgpRouteOrder)?.Attributes));
            }

            foreach (var alike in batch.GroupBy(each => (each.Nlri.Family, each.Attributes), each => each.Nlri))
            {
                if (conversation.Connection.HasRoom) Send(alike.Key.Attributes, [.. alike]);
                else foreach (var nlri in alike) queue.Enqueue(nlri);
            }
        }
    }

    private void Note(string flaw)
    {
        Flawed++;
        if (context.Now < quietUntil) return;
        quietUntil = context.Now + LogPause;
        context.Log($"an Update is malformed: {flaw}");
    }

    private void Send(PathAttributes? attributes, ValueList<Nlri> destinations)
    {
        owed.ExceptWith(destinations);
        if (attributes is { NextHop.IsAny: true }) attributes = attributes with { NextHop = terms.Local };
        var messages = attributes is null ? [] : Update.Announcing(new(attributes, destinations), terms.HasFourByteAs);
        if (attributes is not null && messages is []) context.Log($"the attributes of {destinations[0].Prefix} are too long to advertise");

        if (messages is not []) advertised.UnionWith(destinations);
        else if (destinations.Where(advertised.Remove).ToArray() is [_, ..] known) messages = Update.Withdrawing(new(known));
        foreach (var message in messages) conversation.Send(message);
    }
}
