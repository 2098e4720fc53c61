using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim;

/// <summary>Zero PIM's counters on every card: those of one interface, or with none, all. It is an event, which no table keeps.</summary>
internal sealed record ResetPimCounters(Family Family, InterfaceName Interface) : Item
{
    public override ItemKey Key => new(ItemKind.ResetPimCounters, Interface, Tag: (int)Family);

    public override bool IsForEveryCard => true;

    public static Verb Command(string name, Family family) => new(
        View.User, family, $"reset {name} control-message counters [ interface <interface> ]", "Zero the counts of PIM messages",
        typed => typed.Say("") with { Events = [new ResetPimCounters(family, typed.Arguments.Interface)] });

    public static ResetPimCounters Read(Unpacker from) => new(from.Family(), from.Interface());

    public override void Write(Packer packer) => packer.Byte((byte)Family).Interface(Interface);
}
