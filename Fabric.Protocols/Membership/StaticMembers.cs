using Fabric.Protocols.Links;

namespace Fabric.Protocols.Membership;

/// <summary>A group, or one source of it, that the configuration keeps on a link whatever its hosts say.</summary>
internal sealed record StaticMemberFact(InterfaceName Interface, Channel Channel, Instant Since) : MemberFact(Interface, Channel, Since)
{
    public override ItemKey Key => ItemKey.Of(ItemKind.StaticMember, Interface, Channel);

    public static StaticMemberFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Instant());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Instant(Since);
}

/// <summary>
/// Keeps one link's static members in line with the settings. They are facts so that they have an age, and end with the link.
/// </summary>
internal sealed class StaticMembers(IMachineLink link, IEnumerable<StaticMemberFact> earlier)
{
    private ItemTable<StaticMemberFact> members = new(earlier);

    public IEnumerable<Fact> Facts => members;

    public void Configure(ValueList<Channel> channels)
    {
        var wanted = new ItemTable<StaticMemberFact>(channels.Select(channel => new StaticMemberFact(link.Name, channel, link.Now))
            .Select(member => members.Find(member.Key) ?? member));
        foreach (var (member, removed) in members.ChangesTo(wanted))
        {
            if (removed) link.Withdraw((Fact)member);
            else link.Publish((Fact)member);
        }

        members = wanted;
    }
}
