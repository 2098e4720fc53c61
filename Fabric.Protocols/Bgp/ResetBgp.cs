using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

internal enum ResetKind : byte
{
    Session,

    /// <summary>Ask the peer for its routes again (RFC 2918).</summary>
    Import,

    /// <summary>Send the peer all routes again.</summary>
    Export,
}

/// <summary><c>reset bgp</c> or <c>refresh bgp</c> on its way to one peer's session. It is an event, which no table keeps.</summary>
internal sealed record ResetBgp(Address Peer, BgpFamily Family, ResetKind Kind) : Item, IPeerItem
{
    private const string Whom = $"{PeerFilter.Syntax} | all | external | group <group:peer-group> | internal";

    public override ItemKey Key => new(ItemKind.ResetBgp, A: Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static IEnumerable<Verb> Commands(BgpFamily family) => Enumerable.Select<Verb, Verb>(
    [
        new(View.User, family.Family, $"reset {BgpCommands.Bgp} {{ {BgpCommands.As} | {Whom} }} {family.Syntax(isImplied: true)}",
            "End the sessions of the peers that have this family, and start them again", typed => Run(typed, family, ResetKind.Session)),
        new(View.User, family.Family, $"refresh {BgpCommands.Bgp} {{ {Whom} }} {{ export | import }} {family.Syntax()}",
            "Send this family's routes again, or ask for them again, within the session",
            typed => Run(typed, family, typed.Arguments.Has("import") ? ResetKind.Import : ResetKind.Export)),
    ], BgpCommands.ForNamedInstance);

    public static ResetBgp Read(Unpacker from) => new(from.Address(), BgpFamily.Read(from), (ResetKind)from.Byte());

    public override void Write(Packer packer) => Family.Write(packer.Address(Peer)).Byte((byte)Kind);

    private static ShellOutcome Run(Invocation typed, BgpFamily family, ResetKind kind)
    {
        var a = typed.Arguments;
        var namesFamily = family != BgpFamily.IPv4Unicast || a.Has("ipv4");
        var plan = BgpPlan.Of(typed.Settings);
        List<Item> events =
        [
            .. plan.Peers.Where(peer => IsMeant(peer) && PeerFilter.Admits(a, peer))
                .Select(peer => new ResetBgp(peer.Address, family, kind)),
            .. plan.Ranges.Where(range => IsMeant(range) && PeerFilter.Touches(a, range)).Select(range => range.Subnet!.Value)
                .Select(subnet => new ResetBgpRange(subnet, PeerFilter.Named(a) ?? subnet, family, kind)),
        ];
        return events.Count > 0 || a.Has("all")
            ? typed.Say("") with { Events = events }
            : Shell.Reply(typed.Running, typed.Editor, ok: false, " % BGP has no such peer.\n");

        bool IsMeant(PeerPlan peer) => (!namesFamily || peer.In(family) is not null) && !a.Has(peer.IsExternal ? "internal" : "external")
            && a.Admits("as", (long)peer.As);
    }
}
