using Fabric.Protocols.Bgp.Displays;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

/// <summary>The commands of BGP view: the router, its peers and its groups.</summary>
internal static class BgpCommands
{
    public const string As = "<as:1..4294967295>";

    private const string Timers = "keepalive <keepalive:0..21845> hold <hold:0..65535>";
    private const int DefaultMaxHops = 64;
    private const int MaxPeers = 1024;

    public static Scope<BgpSettings> View { get; } =
        new(new("bgp", _ => "bgp-default") { HasInnerViews = true }, Family.IPv4,
            (router, _, change) => router with { Bgp = change(router.Bgp!) });

    public static IEnumerable<Declaration> All =>
    [
        .. OfRouter(),
        .. OfPeers(View),
        .. BgpFamily.All.SelectMany(family => FamilyCommands.Of(View, family)),
        .. BgpFamily.All.SelectMany(family => (Declaration[])
            [PeerDisplay.Of(family), GroupDisplay.Of(family), .. RouteDisplay.Of(family), .. ResetBgp.Commands(family)]),
    ];

    /// <summary>A setting that each peer or group has once. Its <c>undo</c> needs only the keywords before its first value.</summary>
    public static Setting ForPeer<T>(this Scope<T> scope, string syntax, string help, string byDefault, Func<T, Arguments, T> effect) =>
        scope.List($"peer <peer> {syntax}", $"peer <peer> {string.Join(' ', Commands.Syntax.Notation.HeadOf(syntax))}", help,
            (part, lines) => lines.Aggregate(part, effect)) with
        {
            Default = byDefault,
        };

    private static IEnumerable<Declaration> OfRouter()
    {
        yield return Scope.System().Open($"bgp {As}", "Run BGP in this autonomous system", View.View,
            (router, a) => router with { Bgp = new((uint)a.Get<long>("as")) }) with
        {
            IsPublic = true,
            Undo = $"bgp [ {As} ]",
            Clash = (a, present) => present.FirstOrDefault(other => other.Text != a.Text) is { } running
                ? $"BGP is already running in AS {running.Get<long>("as")}."
                : null,
        };
        yield return View.Set("router-id <id:address>", "Set the BGP identifier. A change resets every session", "the router id",
            (bgp, a) => bgp with { RouterId = a.Get<Address>("id") }) with
        {
            Refusal = a => a.Get<Address>("id").IsAny ? "A router ID cannot be 0.0.0.0." : null,
        };
        yield return View.Set($"timer {Timers}", "Set the seconds between keepalives and the hold time, for sessions that start later",
            "60 hold 180", (bgp, a) => bgp with { Timers = TimersIn(a) }) with
        {
            Undo = "timer",
            Refusal = TimersRefusal,
        };
        yield return View.Set("timer connect-retry <seconds:1..65535>", "Set the longest wait between attempts to connect",
            $"{BgpSettings.DefaultConnectRetry}", (bgp, a) => bgp with { ConnectRetry = a.Number("seconds") });
        yield return View.Shorthand("non-stop-routing", "Accepted, and has no effect", (_, _) => []) with
        {
            Notice = _ => "BGP's sessions always outlast a switchover.",
        };
    }

    private static IEnumerable<Declaration> OfPeers(Scope<BgpSettings> scope)
    {
        yield return scope.List("group <peer:peer-group> [ external | internal ]", "group <peer:peer-group>",
            "Create a group of peers, internal unless it is external. A member's own settings come before its group's",
            (bgp, lines) => lines.Aggregate(bgp, Of((it, a) => it with { Kind = a.Has("external") ? GroupKind.External : GroupKind.Internal })))
            with
        {
            Owns = IsOfSamePeer,
        };
        yield return scope.ForPeer($"as-number {As}", "Create a peer in this AS, or give a group its AS. The undo removes all of its settings",
            "none", Of((it, a) => it with { As = (uint)a.Get<long>("as") })) with
        {
            Undo = "peer <peer> [ as-number ]",
            Owns = (undo, line) => IsOfSamePeer(undo, line) && (!undo.Has("as-number") || Address.TryParse(undo.Get<string>("peer"), out _)),
            Limit = MaxPeers,
        };
        yield return scope.List("peer <peer:peer-address> group <group:peer-group>", "peer <peer:peer-address> group [ <group:peer-group> ]",
            "Create a peer as a member of a group",
            (bgp, lines) => lines.Aggregate(bgp, Of((it, a) => it with { Group = a.Get<string>("group") }))) with
        {
            Key = ["peer"],
            Limit = MaxPeers,
        };
        yield return scope.ForPeer("connect-interface <interface>", "Speak from this interface's address", "the address that the route gives",
            Of((it, a) => it with { Source = a.Interface }));
        yield return scope.ForPeer("description <text:text-79>", "Describe the peer", "none",
            Of((it, a) => it with { Description = a.Get<string>("text") }));
        yield return scope.ForPeer("ebgp-max-hop [ <hops:1..255> ]",
            $"Let an external peer be this many hops away, {DefaultMaxHops} unless a number is given", "on a connected subnet",
            Of((it, a) => it with { MaxHops = a.FindNumber("hops") ?? DefaultMaxHops }));
        yield return scope.ForPeer("ignore", "End the session, and start none", "off", Of((it, _) => it with { IsShutdown = true }));
        yield return scope.ForPeer(Passwords.Syntax, "Sign the session's TCP segments with MD5", "none",
            Of((it, a) => it with { Password = Passwords.Of(a) })).Sealed();
        yield return scope.ForPeer($"timer {Timers}", "Set the keepalive and hold times for this peer", "those of BGP view",
            Of((it, a) => it with { Timers = TimersIn(a) })) with
        {
            Undo = "peer <peer> timer",
            Refusal = TimersRefusal,
        };
    }

    private static Func<BgpSettings, Arguments, BgpSettings> Of(Func<PeerOptions, Arguments, PeerOptions> effect) => (bgp, a) =>
        bgp with { Peers = bgp.Peers.SetItem(a.Get<string>("peer"), effect(bgp.Peers.GetValueOrDefault(a.Get<string>("peer")) ?? new(), a)) };

    private static bool IsOfSamePeer(Arguments undo, Arguments line) => Equals(undo.ValueOf("peer"), line.ValueOf("peer"));

    private static BgpTimers TimersIn(Arguments a) => new(a.Number("keepalive"), a.Number("hold"));

    private static string? TimersRefusal(Arguments a) => TimersIn(a) is (0, 0) || TimersIn(a) is ( > 0 and var keepalive, var hold)
        && hold >= 3 * keepalive
        ? null
        : "The hold time must be at least three times the keepalive time, or both must be 0.";
}
