using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp;

/// <summary>The commands of an <c>address-family</c> view of BGP.</summary>
internal static class FamilyCommands
{
    private const string Policy = "[ route-policy <policy:name> ]";

    public static IEnumerable<Declaration> Of(Scope<BgpSettings> router, BgpFamily family, bool isInVpn = false)
    {
        var version = family.Family.Pick("ipv4", "ipv6");
        var (prompt, version5) = family.Safi switch
        {
            Safi.Multicast => ($"mul-{version}", $"{version}-family multicast"),
            Safi.Mdt => ("mdt", "ipv4-family mdt"),
            Safi.Vpn => (family.Keywords, $"{version}-family {family.Keywords}"),
            _ => (version, $"{version}-family unicast"),
        };
        var view = new View($"{router.View.Name} {family.Keywords}", _ => prompt) { PromptsFirst = isInVpn };
        var opener = router.Open($"address-family {family.Keywords}", $"Configure BGP's {family.Keywords} routes", view,
            (bgp, _) => bgp with { Families = bgp.Families.SetItem(family, new()) }).Or($"address-family {family.Keywords}", version5);
        var scope = (router with { View = view, Family = family.Family }).Part<FamilySettings>(
            (bgp, _, change) => bgp with { Families = bgp.Families.SetItem(family, change(bgp.Families[family])) });
        return
        [
            family.Safi is Safi.Unicast ? opener.Or(" unicast", "") : opener,
            .. OfRules(scope.Part<FamilyRules>((settings, _, change) => settings with { Rules = change(settings.Rules) }), family),
            .. family.IsOfProvider ? [] : OfOwnRoutes(scope),
            .. OfPeers(scope, family).Select(setting => setting with
            {
                Refusal = a => IsAstray(a) ? $"{family} routes are exchanged only with {family.Transport} peers." : null,
                IsLacking = IsAstray,
            }),
        ];

        bool IsAstray(Arguments a) => BgpSettings.AddressesOf(a.Get<string>("peer")) is { } peer && peer.Family != family.Transport;
    }

    private static IEnumerable<Setting> OfRules(Scope<FamilyRules> scope, BgpFamily family)
    {
        yield return scope.Set("default local-preference <value:0..4294967295>", "Set the local preference of routes that have none",
            $"{FamilyRules.DefaultLocalPreference}", (rules, a) => rules with { LocalPreference = (uint)a.Get<long>("value") });
        if (family.Safi is Safi.Vpn)
        {
            yield return scope.SwitchOff("policy vpn-target", "Keep the routes that no instance imports, as a reflector or a border must",
                (rules, _) => rules with { FiltersByTarget = false });
        }
        else if (!family.IsOfProvider)
        {
            yield return scope.Switch("default-route imported", "Let import-route take the default route too",
                rules => rules with { ImportsDefaultRoute = true });
            yield return scope.Set("preference <external:1..255> <internal:1..255> <local:1..255>",
                "Rank eBGP's and iBGP's routes among those of other protocols. No local route is installed, so the third number is unused",
                "255 255 130", (rules, a) => rules with { Preference = (a.Number("external"), a.Number("internal")) });
        }

        yield return scope.SwitchOff("reflect between-clients", "Reflect no route from one client to another",
            (rules, _) => rules with { ReflectsBetweenClients = false });
        yield return (scope with { Family = Family.IPv4 }).Set("reflector cluster-id { <number:1..4294967295> | <id:address> }",
            "Name the cluster, where it has more than one reflector", "the BGP identifier",
            (rules, a) => rules with { ClusterId = a.Find<Address>("id") ?? Address.Any(Family.IPv4).Plus((uint)a.Get<long>("number")) });
    }

    private static IEnumerable<Setting> OfOwnRoutes(Scope<FamilySettings> scope)
    {
        (string Keyword, RouteOrigin Origin)[] sources =
        [
            ("direct", RouteOrigin.Direct), ("static", RouteOrigin.Static), (scope.Family.Pick("isis", "isisv6"), RouteOrigin.Isis),
            (scope.Family.Pick("ospf", "ospfv3"), RouteOrigin.Ospf), (scope.Family.Pick("rip", "ripng"), RouteOrigin.Rip),
        ];
        foreach (var (keyword, origin) in sources)
        {
            var (process, which) = origin is RouteOrigin.Direct or RouteOrigin.Static
                ? ("", "")
                : (" [ <process:1..65535> | all-processes ]", " in the kernel, of whichever process");
            yield return scope.Set($"import-route {keyword}{process} [ med <med:0..4294967295> | route-policy <policy:name> ] *",
                $"Advertise the {keyword} routes{which}", "none",
                (it, a) => it with { Imports = [.. it.Imports, (origin, (uint?)a.Find<long>("med"), a.ValueOf("policy") as string)] }) with
            {
                Undo = $"import-route {keyword}{process}",
            };
        }

        yield return scope.List($"network <network> {Policy}", "network <network>",
            "Advertise this network while a connected, static or kernel route leads to exactly it", (settings, lines) =>
                settings with { Networks = [.. lines.Select(a => (a.Get<Prefix>("network"), a.ValueOf("policy") as string))] });
        if (scope.Family is Family.IPv6) yield break;
        yield return scope.Shorthand($"network <address:unicast> {Policy}", "The same, with the mask of the address's class", (a, undone) =>
        {
            var length = (uint)a.Get<Address>("address").Low >> 30 is > 1 and var top ? 8 * top : 8;
            var policy = !undone && a.ValueOf("policy") is { } name ? $" route-policy {name}" : "";
            return [$"{(undone ? "undo " : "")}network {a.Get<Address>("address")} {length}{policy}"];
        });
    }

    private static IEnumerable<Setting> OfPeers(Scope<FamilySettings> scope, BgpFamily family)
    {
        yield return scope.ForPeer("enable", "Exchange this family's routes with the peer. A change resets the session", "off",
            Of((it, _) => it with { IsEnabled = true }));
        yield return scope.ForPeer("allow-as-loop [ <times:1..10> ]", "Accept paths that hold this router's AS, once or so many times",
            "off", Of((it, a) => it with { AllowedLoops = a.FindNumber("times") ?? 1 }));
        yield return family.IsOfProvider
            ? scope.ForPeer("next-hop-invariable", "Pass routes across an AS border with their next hops, as a reflector in option C must",
                "off", Of((it, _) => it with { KeepsNextHop = true }))
            : scope.ForPeer("next-hop-local", "Be the next hop of the routes that go to an internal peer, but for reflected ones",
                "off", Of((it, _) => it with { SetsNextHop = true }));
        yield return scope.ForPeer("preferred-value <value:0..65535>", "Prefer the peer's routes; the highest value wins", "0",
            Of((it, a) => it with { PreferredValue = a.Number("value") }));
        yield return scope.ForPeer("reflect-client", "Reflect routes to and from this internal peer", "off",
            Of((it, _) => it with { IsClient = true }));
        yield return scope.ForPeer("route-limit <routes:1..4294967295>", "End the session if the peer gives more routes than this",
            $"{PeerFamilyOptions.DefaultRouteLimit}",
            Of((it, a) => it with { RouteLimit = (int)Math.Min(a.Get<long>("routes"), int.MaxValue) }));
        yield return Filter("prefix-list", "import", "Accept only", (it, name) => it with { Import = (name, it.Import.Policy) });
        yield return Filter("prefix-list", "export", "Advertise only", (it, name) => it with { Export = (name, it.Export.Policy) });
        yield return Filter("route-policy", "import", "Accept only", (it, name) => it with { Import = (it.Import.List, name) });
        yield return Filter("route-policy", "export", "Advertise only", (it, name) => it with { Export = (it.Export.List, name) });
        var (idle, why) = family.IsOfProvider
            ? ("next-hop-local", "A border router is the next hop of these routes already.")
            : ("label-route-capability", "Fabric does no MPLS switching.");
        yield return scope.Shorthand($"peer <peer> {idle}", "Accepted, and has no effect", (_, _) => []) with { Notice = _ => why };

        Setting Filter(string kind, string direction, string verb, Func<PeerFamilyOptions, string, PeerFamilyOptions> effect) =>
            scope.ForPeer($"{kind} <name> {direction}", $"{verb} the routes that this {kind.Replace('-', ' ')} permits", "none",
                Of((it, a) => effect(it, a.Get<string>("name")))) with
            {
                Undo = $"peer <peer> {kind} [ <name> ] {direction}",
            };
    }

    private static Func<FamilySettings, Arguments, FamilySettings> Of(Func<PeerFamilyOptions, Arguments, PeerFamilyOptions> effect) =>
        (it, a) => it with
        {
            Peers = it.Peers.SetItem(a.Get<string>("peer"), effect(it.Peers.GetValueOrDefault(a.Get<string>("peer")) ?? new(), a)),
        };
}
