using Fabric.Protocols.Bgp.Displays;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

/// <summary>The commands of BGP view and of its view for a VPN instance: the router, its peers and its groups.</summary>
internal static class BgpCommands
{
    public const string As = "<as>";

    /// <summary>How a command names the BGP instance that it is meant for.</summary>
    public const string Bgp = $"bgp {Named}";

    private const string Named = "[ instance <process:word-31> ]";
    private const string Timers = "keepalive <keepalive:0..21845> hold <hold:0..65535>";
    private const int DefaultMaxHops = 64;
    private const int MaxPeers = 1024;

    private static Scope<BgpSettings> Public { get; } = new(
        new("bgp", a => $"bgp-{NameIn(a)}") { HasInnerViews = true }, Family.IPv4,
        (router, _, change) => router with { Bgp = change(router.Bgp!) });

    private static Scope<BgpSettings> InVpn { get; } = (Public with { View = new("bgp VPN", VpnOf!) { HasInnerViews = true } })
        .Part<BgpSettings>((bgp, a, change) => bgp with { Vpns = bgp.Vpns.SetItem(VpnOf(a)!, change(bgp.Vpns[VpnOf(a)!])) });

    /// <summary>The VPN instances come after all else, which they start from.</summary>
    public static IEnumerable<Declaration> All =>
    [
        .. OfRouter(),
        .. OfPeers(Public),
        .. BgpFamily.All.SelectMany(family => FamilyCommands.Of(Public, family)),
        Public.Open("ip vpn-instance <instance:vpn>", "Run BGP in a VPN instance", InVpn.View,
            (bgp, a) => bgp with { Vpns = bgp.Vpns.SetItem(VpnOf(a)!, bgp.ForVpn()) }).Or("ip vpn-instance", "ipv4-family vpn-instance"),
        .. OfSpeaker(InVpn).Select(setting => setting with { Default = "as in BGP view", Overrides = true }),
        .. OfPeers(InVpn),
        .. BgpFamily.All.Where(family => !family.IsOfProvider).SelectMany(family => FamilyCommands.Of(InVpn, family, isInVpn: true)),
        .. BgpFamily.All.SelectMany(family => (Declaration[])
        [
            PeerDisplay.Of(family), GroupDisplay.Of(family), UpdateGroupDisplay.Of(family), .. RouteDisplay.Of(family),
            RouteDetailDisplay.Of(family), .. ResetBgp.Commands(family),
        ]),
    ];

    /// <summary>A display of one family. It is refused if it names another BGP instance than the one that runs.</summary>
    public static Verb Show<T>(
        BgpFamily family, string syntax, string help, Func<RouterState, Arguments, T> rows, Action<Page, T> write,
        StateParts parts = default) =>
        Commands.Displays.Show(family.Family, $"{Bgp} {syntax}", help, rows, write, parts).ForNamedInstance();

    public static Verb ForNamedInstance(this Verb verb) => verb with
    {
        Run = typed => typed.Running.Settings.Bgp is { } bgp && !typed.Arguments.Admits("process", bgp.Name)
            ? Shell.Reply(typed.Running, typed.Editor, ok: false, $" % The BGP instance is called {bgp.Name}.\n")
            : verb.Run(typed),
    };

    /// <summary>A setting that each peer or group has once. Its <c>undo</c> needs only the keywords before its first value.</summary>
    public static Setting ForPeer<T>(this Scope<T> scope, string syntax, string help, string byDefault, Func<T, Arguments, T> effect) =>
        scope.List($"peer <peer> {syntax}", $"peer <peer> {string.Join(' ', Commands.Syntax.Notation.HeadOf(syntax))}", help,
            (part, lines) => lines.Aggregate(part, effect)) with
        {
            Default = byDefault,
        };

    private static IEnumerable<Declaration> OfRouter()
    {
        yield return Scope.System().Open($"bgp {As} {Named}", "Run BGP in this autonomous system. There is one instance", Public.View,
            (router, a) => router with { Bgp = new((uint)a.Get<long>("as")) { Name = NameIn(a) } }) with
        {
            IsPublic = true,
            Undo = $"bgp [ {As} {Named} ]",
            Expand = (line, _) => line.Arguments.ValueOf("process") is BgpSettings.DefaultName
                ? $"{(line.Form.IsUndo ? "undo " : "")}bgp {line.Arguments.Get<long>("as")}"
                : null,
            Clash = (a, present) => present.FirstOrDefault(other => other.Text != a.Text) is { } running
                ? $"BGP is already running in AS {running.Get<long>("as")}, as instance {NameIn(running)}."
                : null,
        };
        foreach (var setting in OfSpeaker(Public)) yield return setting;
        yield return Public.Shorthand("non-stop-routing", "Accepted, and has no effect", (_, _) => []) with
        {
            Notice = _ => "BGP's sessions always outlast a switchover.",
        };
    }

    private static IEnumerable<Setting> OfSpeaker(Scope<BgpSettings> scope)
    {
        yield return scope.Set("router-id <id:address>", "Set the BGP identifier. A change resets every session", "the router id",
            (bgp, a) => bgp with { RouterId = a.Get<Address>("id") }) with
        {
            Refusal = a => a.Get<Address>("id").IsAny ? "A router ID cannot be 0.0.0.0." : null,
        };
        yield return scope.Set($"timer {Timers}", "Set the seconds between keepalives and the hold time, for sessions that start later",
            "60 hold 180", (bgp, a) => bgp with { Timers = TimersIn(a) }) with
        {
            Undo = "timer",
            Refusal = TimersRefusal,
        };
        yield return scope.Set("timer connect-retry <seconds:1..65535>", "Set the longest wait between attempts to connect",
            $"{BgpSettings.DefaultConnectRetry}", (bgp, a) => bgp with { ConnectRetry = a.Number("seconds") });
    }

    private static IEnumerable<Declaration> OfPeers(Scope<BgpSettings> scope)
    {
        const string Member = "peer <peer:peer-address> group";
        var kind = Of((it, a) => it with { Kind = a.Has("external") ? GroupKind.External : GroupKind.Internal });
        yield return scope.List("group <peer:peer-group> [ external | internal ]", "group <peer:peer-group>",
            "Create a group of peers, internal unless it is external. A member's own settings come before its group's",
            (bgp, lines) => lines.Aggregate(bgp, kind)) with
        {
            Owns = IsOfSamePeer,
        };
        yield return scope.ForPeer(
            $"as-number {As}", "Create a peer in this AS, or with a mask length a subnet of dynamic peers, or give a group its AS. "
            + "The undo removes all of its settings", "none",
            Of((it, a) => it with { As = (uint)a.Get<long>("as") })) with
        {
            Undo = "peer <peer> [ as-number ]",
            Owns = (undo, line) =>
                IsOfSamePeer(undo, line) && (!undo.Has("as-number") || BgpSettings.AddressesOf(undo.Get<string>("peer")) is not null),
            Limit = MaxPeers,
        };
        yield return scope.List($"{Member} <group:peer-group>", $"{Member} [ <group:peer-group> ]", "Create a peer as a member of a group",
            (bgp, lines) => lines.Aggregate(bgp, Of((it, a) => it with { Group = a.Get<string>("group") }))) with
        {
            Key = ["peer"],
            Limit = MaxPeers,
        };
        yield return scope.ForPeer("connect-interface <interface>", "Speak from this interface's address",
            "the address that the route gives", Of((it, a) => it with { Source = a.Interface }));
        yield return scope.ForPeer("description <text:text-79>", "Describe the peer", "none",
            Of((it, a) => it with { Description = a.Get<string>("text") }));
        yield return scope.ForPeer("ebgp-max-hop [ <hops:1..255> ]",
            $"Let an external peer be this many hops away, {DefaultMaxHops} unless a number is given", "on a connected subnet",
            Of((it, a) => it with { MaxHops = a.FindNumber("hops") ?? DefaultMaxHops }));
        yield return scope.ForPeer("ignore", "End the session, and start none", "off", Of((it, _) => it with { IsShutdown = true }));
        yield return scope.ForPeer(Passwords.Syntax, "Sign the session's TCP segments with MD5", "none",
            Of((it, a) => it with { Password = Passwords.Of(a) })).Sealed() with
        {
            IsLacking = a => a.Has("sealed") && Passwords.Of(a) is null,
        };
        yield return scope.ForPeer("substitute-as", "Put this router's AS in place of the peer's in the paths that it is sent", "off",
            Of((it, _) => it with { SubstitutesAs = true }));
        yield return scope.ForPeer($"timer {Timers}", "Set the keepalive and hold times for this peer", "those of BGP view",
            Of((it, a) => it with { Timers = TimersIn(a) })) with
        {
            Undo = "peer <peer> timer",
            Refusal = TimersRefusal,
        };
    }

    private static Func<BgpSettings, Arguments, BgpSettings> Of(Func<PeerOptions, Arguments, PeerOptions> effect) => (bgp, a) =>
    {
        var peer = a.Get<string>("peer");
        return bgp with { Peers = bgp.Peers.SetItem(peer, effect(bgp.Peers.GetValueOrDefault(peer) ?? new(), a)) };
    };

    private static string NameIn(Arguments opener) => opener.ValueOf("process") as string ?? BgpSettings.DefaultName;

    /// <summary>The VPN instance whose view a line opens or is in.</summary>
    private static string? VpnOf(Arguments? a) => a is null ? null : a.ValueOf("instance") as string ?? VpnOf(a.Opener);

    private static bool IsOfSamePeer(Arguments undo, Arguments line) =>
        Equals(undo.ValueOf("peer"), line.ValueOf("peer")) && VpnOf(undo) == VpnOf(line);

    private static BgpTimers TimersIn(Arguments a) => new(a.Number("keepalive"), a.Number("hold"));

    private static string? TimersRefusal(Arguments a) => TimersIn(a) is (0, 0) || TimersIn(a) is ( > 0 and var keepalive, var hold)
        && hold >= 3 * keepalive
        ? null
        : "The hold time must be at least three times the keepalive time, or both must be 0.";
}
