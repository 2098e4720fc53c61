using Fabric.Protocols.Pim.Registers;

namespace Fabric.Protocols.Forwarding;

/// <summary>
/// Copy a channel that comes in by one interface to these others, which may be none. It goes to the card where the channel comes in.
/// </summary>
internal sealed record ForwardingOrder(InterfaceName Incoming, Channel Channel, ValueList<InterfaceName> Outgoing) : Order
{
    public Tracking Tracking { get; init; }

    /// <summary>The channel is about to move to another incoming interface, and some packets may come by both.</summary>
    public bool AwaitsSpt { get; init; }

    /// <summary>This router has claimed the incoming link. Data that keeps coming renews its flow, and so draws more Asserts.</summary>
    public bool IsContested { get; init; }

    /// <summary>It only drops data that does not come by its routing entry's upstream interface.</summary>
    public bool FailsRpf { get; init; }

    /// <summary>Each packet is also sent in a Register.</summary>
    public RegisterPath? Registers { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.Forwarding, Incoming, Channel);

    /// <summary>A VLAN's data may come in by any card, and any card may be the next to take over a tunnel.</summary>
    public override bool IsForEveryCard => Incoming.IsVirtualDevice;

    public static ForwardingOrder Read(Unpacker from) => new(from.Interface(), from.Channel(), from.List(each => each.Interface()))
    {
        Tracking = (Tracking)from.Byte(),
        AwaitsSpt = from.Flag(),
        IsContested = from.Flag(),
        FailsRpf = from.Flag(),
        Registers = from.Flag() ? RegisterPath.Read(from) : null,
    };

    public override void Write(Packer packer)
    {
        packer.Interface(Incoming).Channel(Channel).List(Outgoing, (each, name) => each.Interface(name));
        packer.Byte((byte)Tracking).Flag(AwaitsSpt).Flag(IsContested).Flag(FailsRpf).Flag(Registers is not null);
        Registers?.Write(packer);
    }
}

/// <summary>Whether the card keeps a <see cref="FlowFact"/> for an entry, and for how long after its last packet.</summary>
internal enum Tracking : byte
{
    None,

    /// <summary>Some seconds: the entry only keeps data that nobody wants away from the processor.</summary>
    Brief,

    /// <summary>The source lifetime: the flow is the Keepalive Timer.</summary>
    Keepalive,

    /// <summary>As <see cref="Brief"/>; but a flow that was being kept alive ends now, and only a further packet begins another.</summary>
    Anew,
}

/// <summary>Data of a channel is coming in by an interface of this card. A bidirectional group has one for all its sources.</summary>
internal sealed record FlowFact(int Slot, InterfaceName Interface, Channel Channel, Instant Since) : TreeFact(Channel)
{
    /// <summary>The least time between the Asserts that one flow draws.</summary>
    public static readonly TimeSpan AssertInterval = TimeSpan.FromSeconds(3);

    /// <summary>Its rate when that last passed its group's SPT threshold; 0 if it has not.</summary>
    public long Kbps { get; init; }

    public override ItemKey Key => new(ItemKind.Flow, Interface, Channel.Source, Channel.Group, Slot);

    public override int? Card => Slot;

    public static FlowFact Read(Unpacker from) =>
        new((int)from.Number(), from.Interface(), from.Channel(), from.Instant()) { Kbps = from.HasMore ? from.Number() : 0 };

    public override void Write(Packer packer) => packer.Number(Slot).Interface(Interface).Channel(Channel).Instant(Since).Number(Kbps);
}
