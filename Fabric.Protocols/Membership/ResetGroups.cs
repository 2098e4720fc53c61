using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Membership;

/// <summary><c>reset igmp group</c> on its way to one link. Like a packet it is an event, which no table keeps.</summary>
/// <param name="Interface">The link.</param>
/// <param name="Groups">The groups whose hosts are forgotten until they next report.</param>
/// <param name="Sources">If given, only these sources of them are.</param>
internal sealed record ResetGroups(InterfaceName Interface, Prefix Groups, Prefix? Sources) : Item
{
    public override ItemKey Key => new(ItemKind.ResetGroups, Interface, Groups.Address);

    public override Protocol Protocol => Groups.Family.Membership;

    public static Verb Command(Family family)
    {
        var (name, mask) = family.Pick(("igmp", "mask "), ("mld", ""));
        var which = $"all | <group> [ {mask}<group-mask:mask> ] [ <source:unicast> [ {mask}<source-mask:mask> ] ]";
        return new(View.User, family, $"reset {name} group {{ all | interface <interface> {{ {which} }} }}",
            "Forget what hosts have joined, until they next report. Static groups stay", typed =>
            {
                var (settings, given) = (typed.Settings, typed.Arguments);
                var links = settings.Interfaces.Keys.Where(link => given.Admits(link) && settings.MembershipOn(link, family) is not null);
                var groups = RangeOf("group", given) ?? new(Address.Any(family), 0);
                return typed.Say("") with { Events = [.. links.Select(link => new ResetGroups(link, groups, RangeOf("source", given)))] };
            });
    }

    public static ResetGroups Read(Unpacker from) => new(from.Interface(), from.Prefix(), from.Flag() ? from.Prefix() : null);

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Prefix(Groups).Flag(Sources is not null);
        if (Sources is { } sources) packer.Prefix(sources);
    }

    private static Prefix? RangeOf(string name, Arguments given) =>
        given.Find<Address>(name) is { } address ? new(address, given.FindNumber($"{name}-mask") ?? address.Family.AddressBits) : null;
}
