using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>
/// The commands that offer this router as an RP or a BSR. Settings are applied in the order of their declarations,
/// so a candidate's line finds the interfaces' addresses and the view's defaults in place.
/// </summary>
internal static class CandidateCommands
{
    private const string ScopeId = "scope <scope:3..15>";
    private const string Own = "{ <address:unicast> | <interface> }";
    private const string Priority = "<priority:0..255>";

    /// <summary>RFC 2365.</summary>
    private static readonly Prefix AdministrativeScope = Prefix.Parse("239.0.0.0/8");

    public static IEnumerable<Setting> In(View view, Family family)
    {
        var router = Scope.System(family) with { View = view };
        var own = router.Part<RendezvousSettings>((settings, _, change) => With(settings, family, change));
        return
        [
            .. Defaults(own.Part<CandidateDefaults>((all, _, change) => all with { Defaults = change(all.Defaults) })),
            own.Set("c-bsr interval <seconds:10..26214>", "Set the time between Bootstrap messages", "(holdtime - 10) / 2, or 60",
                (all, a) => all with { Timers = all.Timers with { GivenPeriod = a.Seconds("seconds") } }),
            own.Set("c-bsr holdtime <seconds:30..52438>", "Set how long the BSR may be silent", "interval * 2 + 10",
                (all, a) => all with { Timers = all.Timers with { GivenTimeout = a.Seconds("seconds") } }),
            .. Candidates(router).Concat(Zones(own)).Select(setting => setting with { Refusal = Unusable }),
        ];
    }

    private static IEnumerable<Setting> Defaults(Scope<CandidateDefaults> view) =>
    [
        view.Set("c-rp advertisement-interval <seconds:1..65535>", "Set the interval of each C-RP that gives none", "60",
            (all, a) => all with { RpInterval = a.Seconds("seconds") }),
        view.Set("c-rp holdtime <seconds:1..65535>", "Set the holdtime of each C-RP that gives none", "180",
            (all, a) => all with { RpHoldtime = a.Seconds("seconds") }),
        view.Set($"c-bsr hash-length {LengthIn(view.Family)}", "Set the hash length of each C-BSR that gives none",
            view.Family.Pick("30", "126"), (all, a) => all with { HashLength = a.Number("length") }),
        view.Set($"c-bsr priority {Priority}", "Set the priority of each C-BSR that gives none", "64",
            (all, a) => all with { BsrPriority = a.Number("priority") }),
    ];

    private static IEnumerable<Setting> Candidates(Scope<RouterSettings> view)
    {
        var family = view.Family;
        var groups = family.Pick($"group-policy {Basic}", $"{{ group-policy {Basic} | {ScopeId} }}");
        var zone = family.Pick("scope <scope:groups>", ScopeId);
        yield return view.List(
            $"c-rp {Own} [ advertisement-interval <interval:1..65535> | {groups} | holdtime <holdtime:1..65535>"
            + $" | priority {Priority} | bidir ] *",
            $"c-rp [ {Own} ]",
            "Offer an address of this router as an RP, at priority 192 unless given. The lowest priority wins",
            (router, lines) => With(router, family, own => own with { CandidateRps = RpsOf(lines, router, own.Defaults) }));
        yield return view.List($"c-bsr {Own} [ {zone} ] {WeightIn(family)}", $"c-bsr [ {Own} [ {zone} ] ]",
            "Offer an address of this router as a zone's BSR. The highest priority wins",
            (router, lines) => With(router, family, own => own with { CandidateBsrs = BsrsOf(lines, router, own.Defaults) })) with
        {
            Key = ["scope"],
        };
        yield return view.Shorthand($"c-bsr {Own} {LengthIn(family)} [ {Priority} ]",
            "Version 5's way to give a C-BSR its hash length and priority",
            (a, undone) => [undone ? $"undo c-bsr {Named(a)}" : $"c-bsr {Named(a)} {WeightOf(a)}"]) with
        {
            IsSpelling = true,
        };

        ValueList<CandidateRp> RpsOf(IEnumerable<Arguments> lines, RouterSettings router, CandidateDefaults defaults) =>
            [.. lines.Select(a => RpOf(a, AddressOf(a, router, family), defaults)).DistinctBy(rp => rp.Address)];

        ValueList<CandidateBsr> BsrsOf(IEnumerable<Arguments> lines, RouterSettings router, CandidateDefaults defaults) =>
            [.. lines.Select(a => BsrOf(a, AddressOf(a, router, family), defaults))];

        static object Named(Arguments a) => a.ValueOf("address") ?? a.Interface;
    }

    private static IEnumerable<Setting> Zones(Scope<RendezvousSettings> view)
    {
        const string Help = "With `c-bsr admin-scope`, stand as the BSR of";
        var weight = WeightIn(view.Family);
        yield return view.Switch("c-bsr admin-scope", "Have the C-BSR that names no zone stand in the zones that are given, and only there",
            own => own with { HasZones = true });
        if (view.Family is Family.IPv4)
        {
            yield return view.List($"c-bsr global {weight}", "c-bsr global", $"{Help} the groups outside all zones", Add);
            yield return view.List($"c-bsr group <scope:groups> {weight}", "c-bsr group [ <scope:groups> ]", $"{Help} these groups", Add);
            yield break;
        }

        yield return view.List($"c-bsr {BoundaryCommands.Scope} {weight}", $"c-bsr {{ scope | {BoundaryCommands.Scope} }}",
            $"{Help} this scope", Add) with
        {
            Expand = (line, _) => BoundaryCommands.IdOf(line.Arguments) is { } id
                ? $"{(line.Form.IsUndo ? "undo " : "")}c-bsr scope {id} {WeightOf(line.Arguments)}"
                : null,
        };

        static RendezvousSettings Add(RendezvousSettings own, IReadOnlyList<Arguments> lines) => own with
        {
            Zones = [.. own.Zones, .. lines.Select(a => new CandidateZone(ZoneOf(a), a.FindNumber("priority"), a.FindNumber("length")))],
        };
    }

    private static string LengthIn(Family family) => $"<length:0..{family.AddressBits}>";

    private static string WeightIn(Family family) => $"[ hash-length {LengthIn(family)} | priority {Priority} ] *";

    private static string WeightOf(Arguments a) =>
        (a.FindNumber("length") is { } length ? $"hash-length {length}" : "")
        + (a.FindNumber("priority") is { } priority ? $" priority {priority}" : "");

    private static RouterSettings With(RouterSettings router, Family family, Func<RendezvousSettings, RendezvousSettings> change) =>
        router with { Pim = router.Pim.With(family, router.Pim[family] with { Rendezvous = change(router.Pim[family].Rendezvous) }) };

    private static string? Unusable(Arguments a) => a.ValueOf("scope") is Prefix zone && !AdministrativeScope.Covers(zone)
        ? $"A zone's groups must be within {AdministrativeScope}."
        : RendezvousCommands.Unusable(a);

    private static Address AddressOf(Arguments a, RouterSettings router, Family family) =>
        a.Find<Address>("address") ?? router.OwnInterface(a.Interface)?.PrimaryAddress(family) ?? Address.Any(family);

    private static Prefix? ZoneOf(Arguments a) =>
        (a.ValueOf("scope") ?? a.ValueOf("id")) is long id ? ScopeZone.OfScope((int)id).Range : a.Find<Prefix>("scope");

    private static CandidateRp RpOf(Arguments a, Address address, CandidateDefaults defaults)
    {
        var plain = new CandidateRp(address);
        return plain with
        {
            GroupPolicy = a.FindNumber("acl"),
            Scope = a.FindNumber("scope"),
            Interval = a.FindSeconds("interval") ?? defaults.RpInterval ?? plain.Interval,
            Holdtime = a.FindSeconds("holdtime") ?? defaults.RpHoldtime ?? plain.Holdtime,
            Priority = a.FindNumber("priority") ?? plain.Priority,
            IsBidir = a.Has("bidir"),
        };
    }

    private static CandidateBsr BsrOf(Arguments a, Address address, CandidateDefaults defaults)
    {
        var plain = new CandidateBsr(address, ZoneOf(a));
        return plain with
        {
            Priority = a.FindNumber("priority") ?? defaults.BsrPriority ?? plain.Priority,
            HashLength = a.FindNumber("length") ?? defaults.HashLength ?? plain.HashLength,
        };
    }
}
