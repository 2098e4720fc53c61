using Fabric.Protocols.Commands;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>The commands of the PIM view that say where the RPs are.</summary>
internal static class RendezvousCommands
{
    private const string ScopeId = "scope <scope:3..15>";

    /// <summary>RFC 2365.</summary>
    private static readonly Prefix AdministrativeScope = Prefix.Parse("239.0.0.0/8");

    public static IEnumerable<Setting> In(Scope<RendezvousSettings> view) =>
    [
        view.Switch("bidir-pim enable", "Build bidirectional trees for the groups of a `bidir` RP",
            own => own with { IsBidirEnabled = true }),
        view.Set("bidir-rp-limit <count:1..32>", "Set how many bidirectional RPs are used", "6",
            (own, a) => own with { BidirRpLimit = a.Number("count") }),
        .. Candidates(view).Select(setting => setting with { Refusal = Unusable }),
        view.Set($"bsr-policy {Basic}", "Take Bootstrap messages only from the BSRs that the ACL permits", "none",
            (own, a) => own with { BsrPolicy = a.Number("acl") }),
        view.Set($"crp-policy {BasicOrAdvanced}", "As BSR, take only the C-RPs, and their groups as destination, that the ACL permits",
            "none", (own, a) => own with { CandidateRpPolicy = a.Number("acl") }),
        view.SwitchOff("bsm-fragment enable", "Never split a Bootstrap message into several",
            (own, _) => own with { FragmentsBootstraps = false }),
        view.SwitchOff("bsm-reflection enable", "Do not forward a Bootstrap message onto the link that it came from",
            (own, _) => own with { ReflectsBootstraps = false }),
        view.Family is Family.IPv4
            ? view.Switch("auto-rp enable", "Learn RPs from Auto-RP", own => own with { ListensToAutoRp = true })
            : view.Switch("bsr-rp-mapping rfc2362", "Choose among C-RPs as RFC 2362 does", own => own with { MapsAsRfc2362 = true }),
    ];

    private static IEnumerable<Setting> Candidates(Scope<RendezvousSettings> view)
    {
        var groups = view.Family.Pick($"group-policy {Basic}", $"{{ group-policy {Basic} | {ScopeId} }}");
        var zone = view.Family.Pick("scope <scope:groups>", ScopeId);
        yield return view.List($"static-rp <address:unicast> [ {Basic} | bidir | preferred ] *", "static-rp <address:unicast>",
            "Name an RP, for the groups of an ACL or for all. Unless it is preferred, a learned one comes first",
            (own, lines) => own with { StaticRps = [.. lines.Select(StaticRpOf)] });
        yield return view.List(
            $"c-rp <address:unicast> [ advertisement-interval <interval:1..65535> | {groups} | holdtime <holdtime:1..65535>"
            + " | priority <priority:0..255> | bidir ] *",
            "c-rp <address:unicast>",
            "Offer an address of this router as an RP: every 60 s, for 180 s and at priority 192 unless given. The lowest priority wins",
            (own, lines) => own with { CandidateRps = [.. lines.Select(CandidateRpOf)] });
        yield return view.List(
            $"c-bsr <address:unicast> [ {zone} ] [ hash-length <length:0..{view.Family.AddressBits}> | priority <priority:0..255> ] *",
            $"c-bsr <address:unicast> [ {zone} ]",
            $"Offer an address of this router as a zone's BSR: with hash length {view.Family.Pick(30, 126)} and priority 64 unless given."
            + " The highest priority wins",
            (own, lines) => own with { CandidateBsrs = [.. lines.Select(CandidateBsrOf)] }) with
        {
            Key = ["scope"],
        };
        yield return view.List("anycast-rp <address:unicast> <member:unicast>", "anycast-rp <address:unicast> <member:unicast>",
            "Name one of the routers that share an RP address, by an address of its own; this router too",
            (own, lines) => own with { AnycastMembers = [.. lines.Select(MemberOf)] });
    }

    private static string? Unusable(Arguments a) =>
        AddressOf(a).IsLinkLocal || a.Find<Address>("member") is { IsLinkLocal: true } ? "Other links cannot reach a link-local address."
        : a.Find<Address>("member") == AddressOf(a) ? "A member needs an address other than the one that the RPs share."
        : a.ValueOf("scope") is Prefix zone && !(zone.Length >= AdministrativeScope.Length && AdministrativeScope.Contains(zone.Address))
            ? $"A zone's groups must be within {AdministrativeScope}."
        : null;

    private static Address AddressOf(Arguments a) => a.Get<Address>("address");

    private static AnycastMember MemberOf(Arguments a) => new(AddressOf(a), a.Get<Address>("member"));

    private static StaticRp StaticRpOf(Arguments a) => new(AddressOf(a), a.FindNumber("acl"), a.Has("preferred"), a.Has("bidir"));

    private static CandidateRp CandidateRpOf(Arguments a)
    {
        var plain = new CandidateRp(AddressOf(a));
        return plain with
        {
            GroupPolicy = a.FindNumber("acl"),
            Scope = a.FindNumber("scope"),
            Interval = a.FindSeconds("interval") ?? plain.Interval,
            Holdtime = a.FindSeconds("holdtime") ?? plain.Holdtime,
            Priority = a.FindNumber("priority") ?? plain.Priority,
            IsBidir = a.Has("bidir"),
        };
    }

    private static CandidateBsr CandidateBsrOf(Arguments a)
    {
        var zone = a.ValueOf("scope") is long id ? Prefix.Parse($"FF0{id:X}::/16") : a.Find<Prefix>("scope");
        var plain = new CandidateBsr(AddressOf(a), zone);
        return plain with
        {
            Priority = a.FindNumber("priority") ?? plain.Priority,
            HashLength = a.FindNumber("length") ?? plain.HashLength,
        };
    }
}
