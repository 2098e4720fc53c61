using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

internal enum MsdpPart : byte
{
    Statistics,
    Session,
    Cache,
}

/// <summary><c>reset msdp</c> on its way to one peer's machine. Of the cache, it clears these groups.</summary>
internal sealed record ResetMsdp(Address Peer, MsdpPart Part, Prefix Groups) : Item, IPeerItem
{
    public static IEnumerable<Verb> Commands =>
    [
        Command("peer [ <peer:unicast> ]", MsdpPart.Session, "Reset a peer's connection and its counters, or every peer's"),
        Command("sa-cache [ <group> ]", MsdpPart.Cache, "Forget a group's SAs, or all, until they are next announced"),
        Command("statistics [ <peer:unicast> ]", MsdpPart.Statistics, "Clear a peer's counters, or every peer's"),
    ];

    public override ItemKey Key => new(ItemKind.ResetMsdp, A: Peer);

    public override Protocol Protocol => Protocol.Msdp;

    public static ResetMsdp Read(Unpacker from) => new(from.Address(), (MsdpPart)from.Byte(), from.Prefix());

    public override void Write(Packer packer) => packer.Address(Peer).Byte((byte)Part).Prefix(Groups);

    private static Verb Command(string syntax, MsdpPart part, string help) =>
        new(View.User, Family.IPv4, $"reset msdp {syntax}", help, typed =>
    {
        var peers = typed.Settings.Msdp.Peers.Keys.Where(peer => typed.Arguments.Admits("peer", peer)).ToList();
        var groups = typed.Arguments.Find<Address>("group") is { } group ? Prefix.Host(group) : new(Address.Any(Family.IPv4), 0);
        return peers is [] && typed.Arguments.Find<Address>("peer") is { } unknown
            ? Shell.Reply(typed.Running, typed.Editor, false, $" % {unknown} is not an MSDP peer.\n")
            : typed.Say("") with { Events = [.. peers.Select(peer => new ResetMsdp(peer, part, groups))] };
    });
}
