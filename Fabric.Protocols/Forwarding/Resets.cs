using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Protocols.Forwarding;

/// <summary>The <c>reset</c> commands. Each sends an event, which no table keeps.</summary>
internal static class ResetCommands
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var (name, entries) = (family.Pick("multicast", "ipv6 multicast"), $"{{ {{ {EntryFilter.Selectors(family)} }} * | all }}");
        yield return Reset($"{{ forwarding-table | routing-table }} {entries}",
            "Clear entries from both tables, with their counters. What members and neighbors have asked for builds them again",
            a => new ResetEntries(Channels(a), EntryFilter.After("incoming-interface", a) ?? InterfaceName.None));
        yield return Reset($"fast-forwarding cache {{ {{ <source:unicast> | <group> }} * | all }} [ {ForwardingDisplay.Slot} ]",
            "Take entries out of the fast-forwarding display until their next packet. Forwarding goes on",
            a => new ResetFastCache(Channels(a), a.FindNumber("slot")));
        yield return Reset("forwarding event", "Zero the counts of forwarding events", _ => new ResetEvents(family));

        ChannelRange Channels(Arguments a) => ChannelRange.Of(family, a);

        Verb Reset(string syntax, string help, Func<Arguments, Item> make) =>
            new(View.User, family, $"reset {name} {syntax}", help, typed => typed.Say("") with { Events = [make(typed.Arguments)] });
    }
}

/// <summary>Clear these entries, or only those that come in by an interface. It goes to the shards, which know the entries.</summary>
internal sealed record ResetEntries(ChannelRange Channels, InterfaceName Incoming) : Item
{
    public override ItemKey Key => new(ItemKind.ResetEntries);

    public static ResetEntries Read(Unpacker from) => new(ChannelRange.Read(from), from.Interface());

    public override void Write(Packer packer) => Channels.Write(packer).Interface(Incoming);

    /// <summary>What the cards must clear for one entry: all that its data has brought about.</summary>
    public IEnumerable<ClearEntry> EventsFor(EntrySlot slot)
    {
        if (slot.Entry is not { } entry || !Channels.Contains(slot.Channel)) return [];
        var orders = entry.Items.OfType<ForwardingOrder>().ToList();
        var comesThere = Incoming.IsNone || Incoming == entry.Upstream?.Interface
            || orders.Exists(order => order.Incoming == Incoming && !order.FailsRpf);
        return !comesThere ? [] : slot.Facts.Where(fact => fact is UpstreamFact or RefreshFact or RegisteredFact)
            .Select(fact => new ClearEntry(fact.Key.Interface, slot.Channel, fact.Protocol)).Distinct()
            .Concat(orders.Select(order => new ClearEntry(order.Incoming, slot.Channel, Protocol.None)));
    }
}

/// <summary>Forget what a channel's data has brought about on one interface: in PIM, or with no protocol in the forwarder.</summary>
internal sealed record ClearEntry(InterfaceName Interface, Channel Channel, Protocol Protocol) : Item
{
    public override Protocol Protocol { get; } = Protocol;

    public override ItemKey Key => ItemKey.Of(ItemKind.ClearEntry, Interface, Channel);

    public override bool IsForEveryCard => Protocol is Protocol.None && new ForwardingOrder(Interface, Channel, []).IsForEveryCard;

    public static ClearEntry Read(Unpacker from) => new(from.Interface(), from.Channel(), (Protocol)from.Byte());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Byte((byte)Protocol);
}

/// <summary>Zero <see cref="EntryReading.FastPackets"/>, on one card or on all: of routed entries, or of one VLAN's or all's.</summary>
internal sealed record ResetFastCache(ChannelRange Channels, int? Slot, bool IsBridged = false, int? Vlan = null) : Item
{
    public override ItemKey Key => new(ItemKind.ResetFastCache);

    public override int? Card => Slot;

    public override bool IsForEveryCard => Slot is null;

    public static ResetFastCache Read(Unpacker from) =>
        new(ChannelRange.Read(from), (int?)from.Optional(), from.Flag(), (int?)from.Optional());

    public bool Covers(InterfaceName domain, Channel channel) =>
        domain.IsBridge == IsBridged && (Vlan is not { } vlan || domain == InterfaceName.OfBridge(vlan)) && Channels.Contains(channel);

    public override void Write(Packer packer) => Channels.Write(packer).Optional(Slot).Flag(IsBridged).Optional(Vlan);
}

internal sealed record ResetEvents(Family Family) : Item
{
    public override ItemKey Key => new(ItemKind.ResetEvents);

    public override bool IsForEveryCard => true;

    public static ResetEvents Read(Unpacker from) => new(from.Family());

    public override void Write(Packer packer) => packer.Byte((byte)Family);
}
