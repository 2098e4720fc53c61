using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Msdp;

internal static class MsdpCommands
{
    private const string Peer = "peer <peer:unicast>";

    private static readonly Scope<MsdpSettings> Router =
        Scope.System().Part<MsdpSettings>((router, _, change) => router with { Msdp = change(router.Msdp) });

    private static readonly Scope<MsdpSettings> Global = Router with { View = View.OfProtocol("msdp", "msdp") };

    public static IEnumerable<Declaration> All =>
    [
        Router.Open("msdp", "Configure MSDP", Global.View),
        Router.Switch("msdp non-stop-routing", "Keep MSDP's sessions and SAs through a switchover", all => all with { IsNonStop = true }),
        Global.SwitchOff("cache-sa-enable", "Act on each SA as it comes, and keep none", (all, _) => all with { Caches = false }),
        Global.Switch("encap-data-enable", "Send a new source's first packet in its SA", all => all with { EncapsulatesData = true }),
        Global.Set($"import-source [ acl {BasicOrAdvanced} ]", "Announce only the local sources that the ACL permits; without one, none",
            "none", (all, a) => all with { CreationPolicy = PolicyOf(a) }),
        Global.Set("originating-rp <interface>", "Name this interface's address as the RP in this router's SAs", "none",
            (all, a) => all with { OriginatingRp = a.Interface }),
        Global.Set("timer keepalive <keepalive:1..21845> <holdtime:3..65535>", "Set the keepalive and hold timers, in seconds", "60 75",
            (all, a) => all with { Timers = all.Timers with { KeepAlive = a.Seconds("keepalive"), Hold = a.Seconds("holdtime") } }) with
        {
            Refusal = a => a.Number("keepalive") < a.Number("holdtime") ? null : "The keepalive timer must be shorter than the hold timer.",
        },
        Global.Set("timer retry <seconds:1..60>", "Set the time between attempts to connect", "30",
            (all, a) => all with { Timers = all.Timers with { Retry = a.Seconds("seconds") } }),
        Option($"{Peer} connect-interface <interface>", Peer, "Add a peer, with the interface whose address the session runs from",
            (peer, a) => peer with { Interface = a.Interface }) with
        {
            Then = (a, isUndone) => isUndone
                ? [.. Options.Select(each => each.Reversal.Replace("<peer:unicast>", $"{a.ValueOf("peer")}", StringComparison.Ordinal))]
                : [],
        },
        .. Options,
        .. MsdpPeerDisplay.All,
        .. SaDisplay.All,
        .. ResetMsdp.Commands,
    ];

    /// <summary>The lines that need a peer, and go with it.</summary>
    private static IEnumerable<Setting> Options =>
    [
        OfPeer("description", "<text:text-80>", "Describe a peer", (peer, a) => peer with { Description = a.Get<string>("text") }),
        OfPeer("mesh-group", "<name>", "Put a peer in a mesh group", (peer, a) => peer with { MeshGroup = a.Get<string>("name") }),
        OfPeer("minimum-ttl", "<ttl:0..255>", "Send a peer only the encapsulated packets that have at least this TTL",
            (peer, a) => peer with { MinimumTtl = (byte)a.Number("ttl") }) with { Default = "0" },
        Option($"{Peer} {Passwords.Syntax}", $"{Peer} password", "Sign a peer's session with TCP MD5",
            (peer, a) => peer with { Password = Passwords.Of(a) }).Sealed(),
        OfPeer("request-sa-enable", "", "Ask a peer for the sources of each newly joined group", (peer, _) =>
            peer with { SendsRequests = true }),
        OfPeer("sa-cache-maximum", "<limit:1..4294967295>", "Cache at most this many SAs from a peer",
            (peer, a) => peer with { CacheLimit = (uint)a.Get<long>("limit") }) with { Default = "4294967295" },
        OfPeer("sa-policy export", $"[ acl {BasicOrAdvanced} ]", "Send a peer only the SAs that the ACL permits; without one, none",
            (peer, a) => peer with { ExportPolicy = PolicyOf(a) }),
        OfPeer("sa-policy import", $"[ acl {BasicOrAdvanced} ]", "Take from a peer only the SAs that the ACL permits; without one, none",
            (peer, a) => peer with { ImportPolicy = PolicyOf(a) }),
        OfPeer("sa-request-policy", $"[ acl {Basic} ]", "Answer a peer's requests only for groups that the ACL permits; without one, none",
            (peer, a) => peer with { RequestPolicy = PolicyOf(a) }),
        Option("shutdown <peer:unicast>", "shutdown <peer:unicast>", "End a peer's session and forget its SAs",
            (peer, _) => peer with { IsShutdown = true }),
        Option("static-rpf-peer <peer:unicast> [ rp-policy <list:name> ]", "static-rpf-peer <peer:unicast>",
            "Take a peer's SAs without the peer-RPF check, for all RPs or for those that a prefix list permits",
            (peer, a) => peer with { IsStaticRpf = true, RpPolicy = (string?)a.ValueOf("list") }),
    ];

    public static IEnumerable<string> ConflictsIn(RouterSettings settings) =>
        from peer in settings.Msdp.Peers
        where peer.Value.Interface.IsNone
        select $"{peer.Key} is not an MSDP peer. Add it with 'peer {peer.Key} connect-interface' first.";

    private static SaPolicy PolicyOf(Arguments line) => new(line.FindNumber("acl"));

    private static Setting OfPeer(string keywords, string values, string help, Func<MsdpPeerSettings, Arguments,
        MsdpPeerSettings> effect) =>
        Option($"{Peer} {keywords} {values}", $"{Peer} {keywords}", help, effect);

    private static Setting Option(string syntax, string undo, string help, Func<MsdpPeerSettings, Arguments, MsdpPeerSettings> effect) =>
        Global.List(syntax, undo, help, (all, lines) => all with
        {
            Peers = lines.Aggregate(all.Peers, (peers, line) =>
                peers.SetItem(line.Get<Address>("peer"), effect(peers.GetValueOrDefault(line.Get<Address>("peer")) ?? new(), line))),
        }) with
        {
            Limit = MsdpSettings.MaxPeers,
        };
}
