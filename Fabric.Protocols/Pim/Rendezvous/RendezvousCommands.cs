using Fabric.Protocols.Commands;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>The commands of the PIM view that say where the RPs are.</summary>
internal static class RendezvousCommands
{
    public static IEnumerable<Setting> In(Scope<RendezvousSettings> view) =>
    [
        view.Switch("bidir-pim enable", "Build bidirectional trees for the groups of a `bidir` RP",
            own => own with { IsBidirEnabled = true }),
        view.Set("bidir-rp-limit <count:1..32>", "Set how many bidirectional RPs are used", "6",
            (own, a) => own with { BidirRpLimit = a.Number("count") }),
        .. Configured(view).Select(setting => setting with { Refusal = Unusable }),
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
        .. view.Family is Family.IPv4 ? [] : Embedded(view),
    ];

    private static Setting[] Embedded(Scope<RendezvousSettings> view) =>
    [
        view.Set($"embedded-rp {Basic}", "Use the RP that a group names only if the ACL permits the group", "none",
            (own, a) => own with { EmbeddedRpPolicy = a.Number("acl") }) with
        {
            Undo = $"embedded-rp {Basic}",
            Then = (_, undone) => undone ? [] : ["embedded-rp"],
        },
        view.SwitchOff("embedded-rp", "Pass over the RP that a group names in its own address",
            (own, _) => own with { UsesEmbeddedRps = false }),
    ];

    private static IEnumerable<Setting> Configured(Scope<RendezvousSettings> view)
    {
        yield return view.List($"static-rp <address:unicast> [ {Basic} | bidir | preferred ] *", "static-rp <address:unicast>",
            "Name an RP, for the groups of an ACL or for all. Unless it is preferred, a learned one comes first",
            (own, lines) => own with { StaticRps = [.. lines.Select(StaticRpOf)] });
        yield return view.List("anycast-rp <address:unicast> <member:unicast>", "anycast-rp <address:unicast> <member:unicast>",
            "Name one of the routers that share an RP address, by an address of its own; this router too",
            (own, lines) => own with { AnycastMembers = [.. lines.Select(MemberOf)] });
    }

    public static string? Unusable(Arguments a) =>
        a.Captures.Any(word => word.Value is Address { IsLinkLocal: true }) ? "Other links cannot reach a link-local address."
        : a.Find<Address>("member") is { } member && member == AddressOf(a)
            ? "A member needs an address other than the one that the RPs share."
        : null;

    private static Address AddressOf(Arguments a) => a.Get<Address>("address");

    private static AnycastMember MemberOf(Arguments a) => new(AddressOf(a), a.Get<Address>("member"));

    private static StaticRp StaticRpOf(Arguments a) => new(AddressOf(a), a.FindNumber("acl"), a.Has("preferred"), a.Has("bidir"));
}
