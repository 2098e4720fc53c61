using Fabric.Protocols.Pim;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>A row of the multicast routing table: all that follows from the facts about one channel.</summary>
/// <param name="Channel">Its source and group.</param>
/// <param name="Protocol">The mode that built it.</param>
/// <param name="Since">When it was first wanted.</param>
/// <param name="Upstream">Null without a way back to the source.</param>
/// <param name="Downstreams">Where it is forwarded, in order of name.</param>
internal sealed record RouteEntry(Channel Channel, TreeProtocol Protocol, Instant Since, ReversePath? Upstream, ValueList<Downstream> Downstreams)
{
    /// <summary>Whether the entry is older than every fact behind it, so that its age must be stored.</summary>
    public bool OutlivesItsFacts { get; init; }

    /// <summary>Adds the orders that this entry gives, and the facts that it needs kept.</summary>
    public void AddItemsTo(List<Item> items)
    {
        if (OutlivesItsFacts) items.Add(new EntryAgeFact(Channel, Since));
        if (Upstream is null) return;

        // Members on the upstream link itself need the Join, and no copy.
        if (Upstream.Neighbor is { } neighbor) items.Add(new UpstreamJoinOrder(Upstream.Interface, Channel, neighbor));
        if (Downstreams.Count == 0) return;

        var outgoing = new InterfaceName[Downstreams.Count];
        for (var i = 0; i < outgoing.Length; i++) outgoing[i] = Downstreams[i].Interface;
        items.Add(new ForwardingOrder(Upstream.Interface, Channel, new(outgoing)));
    }
}

/// <summary>An outgoing interface. One that a router has joined is PIM's, and its <see cref="JoinFact"/> says until when.</summary>
internal readonly record struct Downstream(InterfaceName Interface, TreeProtocol Protocol, Instant Since);

/// <summary>What built an entry, or put an interface in it.</summary>
internal enum TreeProtocol : byte
{
    Igmp,
    Mld,
    PimSm,
    PimSsm,
}

/// <summary>When an entry began. It is stored only once the fact that began it has gone.</summary>
internal sealed record EntryAgeFact(Channel Channel, Instant Since) : TreeFact(Channel)
{
    public override ItemKey Key => ItemKey.Of(ItemKind.EntryAge, InterfaceName.None, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static EntryAgeFact Read(Unpacker from) => new(from.Channel(), from.Instant());

    public override void Write(Packer packer) => packer.Channel(Channel).Instant(Since);
}
