using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>A row of the multicast routing table: all that follows from the facts about one channel.</summary>
/// <param name="Channel">Its source and group.</param>
/// <param name="Protocol">The mode that built it.</param>
/// <param name="Since">When it began.</param>
/// <param name="Upstream">Null without a way back to the source or the RP.</param>
/// <param name="Downstreams">Where it is forwarded, in order of name.</param>
internal sealed record RouteEntry(
    Channel Channel, TreeProtocol Protocol, Instant Since, ReversePath? Upstream, ValueList<Downstream> Downstreams)
{
    public Address? Rp { get; init; }

    public EntryFlags Flags { get; init; }

    /// <summary>None for a routed entry.</summary>
    public InterfaceName Bridge { get; init; }

    public bool IsProxied => Protocol is TreeProtocol.Igmp or TreeProtocol.Mld;

    /// <summary>The orders that it gives, and the facts that it needs kept.</summary>
    public ValueList<Item> Items { get; init; }
}

/// <summary>An outgoing interface. One that a router has joined is PIM's, and its Join's fact says until when.</summary>
internal readonly record struct Downstream(InterfaceName Interface, TreeProtocol Protocol, Instant Since);

/// <summary>What built an entry, or put an interface in it.</summary>
internal enum TreeProtocol : byte
{
    Igmp,
    Mld,
    PimSm,
    PimSsm,
    PimDm,
    PimBidir,
    Md,
}

/// <summary>Each but the first is shown under its name.</summary>
[Flags]
internal enum EntryFlags : ushort
{
    None = 0,

    /// <summary>It is in no routing table, and only answers data or Registers that nobody wants.</summary>
    Unlisted = 1,

    /// <summary>Data comes by the source's own tree.</summary>
    Spt = 2,

    /// <summary>This RP announces the source to its MSDP peers. It is shown as 2MSDP.</summary>
    ToMsdp = 4,

    /// <summary>This RP has learned of the source from an MSDP peer.</summary>
    Msdp = 8,

    /// <summary>A downstream router has pruned the source off the shared tree.</summary>
    Rpt = 16,

    /// <summary>It has joined the source's tree, and forwards from the shared one until data comes by that.</summary>
    Swt = 32,

    /// <summary>The source is on the upstream link.</summary>
    Loc = 64,

    /// <summary>Data is coming.</summary>
    Act = 128,

    /// <summary>A (*,G).</summary>
    Wc = 256,
}

/// <summary>What an entry remembers of its own past. It gives the fact as it gives its orders, and reads it with its other facts.</summary>
internal abstract record EntryFact(Channel Channel) : TreeFact(Channel)
{
    public override Protocol Protocol => Channel.Family.Pim;
}

/// <summary>When an entry began. It is stored only once the fact that began it has gone.</summary>
internal sealed record EntryAgeFact(Channel Channel, Instant Since) : EntryFact(Channel)
{
    public override ItemKey Key => ItemKey.Of(ItemKind.EntryAge, InterfaceName.None, Channel);

    public static EntryAgeFact Read(Unpacker from) => new(from.Channel(), from.Instant());

    public override void Write(Packer packer) => packer.Channel(Channel).Instant(Since);
}
