using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Domains;

internal static class DomainCommands
{
    private const int ShortestPoolMask = 20;

    private static View View { get; } = new("multicast domain", opener => $"md-{NameIn(opener)}")
    {
        IsMulticast = true,
        HasInnerViews = true,
    };

    public static IEnumerable<Declaration> All()
    {
        var domain = new Scope<DomainSettings>(View, Family.IPv4, (router, a, change) =>
            router with { Domains = router.Domains.SetItem(NameIn(a), change(router.Domains[NameIn(a)])) });
        yield return Scope.System().Open(
            "multicast-domain vpn-instance <instance:vpn>", "Carry a VPN instance's multicast across the public network", View,
            (router, a) => router with { Domains = router.Domains.SetItem(NameIn(a), new()) }) with
        {
            IsPublic = true,
            Needs = NumberFor,
        };
        yield return domain.Set($"binding mtunnel <number:0..{InterfaceName.MaxMTunnel}>",
            "Number the domain's interface. Fabric adds this line, so that the number outlasts other domains", "the lowest that is free",
            (own, a) => own with { Tunnel = InterfaceName.OfMTunnel(a.Number("number")) });
        foreach (var command in Families.Both.SelectMany(family => OfFamily(domain, family))) yield return command;

        yield return Scope.System().Switch("multicast rpf-proxy-vector compatible",
            "Send RPF vectors as bare addresses, and to neighbors whose Hellos do not say that they read them",
            router => router with { SendsBareVectors = true });
        foreach (var command in Mpls.Concat(DomainDisplay.All)) yield return command;
    }

    /// <summary>VPN unicast travels in GRE, so nothing between two PEs switches a label.</summary>
    private static IEnumerable<Declaration> Mpls =>
    [
        Idle(Scope.System(), "mpls lsr-id <address:unicast>") with { Undo = "mpls lsr-id" },
        Scope.System().Open("mpls ldp", "Accepted without effect, and kept for the sake of its view", new View("LDP", _ => "ldp")) with
        {
            Notice = _ => NoMpls,
        },
        Idle(InterfaceCommands.In(), "mpls [ ldp ] [ enable ]"),
    ];

    private static string NoMpls => "Fabric does no MPLS switching.";

    private static Setting Idle<T>(Scope<T> scope, string syntax) =>
        scope.Shorthand(syntax, "Accepted without effect: VPN unicast travels in GRE", (_, _) => []) with { Notice = _ => NoMpls };

    private static IEnumerable<Declaration> OfFamily(Scope<DomainSettings> domain, Family family)
    {
        var word = family.Pick("ipv4", "ipv6");
        var view = new View($"multicast domain {family}", _ => word) { IsMulticast = true };
        yield return domain.Open($"address-family {word}", $"Carry the instance's {family} multicast", view,
            (own, _) => own with { Families = own.Families.With(family, new()) });

        var scope = (domain with { View = view }).Part<DomainFamily>((own, _, change) =>
            own with { Families = own.Families.With(family, change(own.Families[family]!)) });
        yield return scope.Set("default-group <group>", "Set the public group that joins all the domain's PEs", "none",
            (own, a) => own with { DefaultGroup = a.Get<Address>("group") }) with
        {
            Refusal = a => a.Get<Address>("group").IsRoutableGroup ? null : "A link-local group is not routed.",
        };
        yield return scope.Set("source <from:interface>", "Send from this public interface's address, as BGP does", "none",
            (own, a) => own with { Source = a.Get<InterfaceName>("from") });
        yield return scope.Set("data-group <pool:groups> [ acl <acl:2000..3999> ]",
            "Move each stream, or those that the ACL permits, to the least used of these public groups", "none",
            (own, a) => own with { Pool = a.Get<Prefix>("pool"), Policy = a.FindNumber("acl") }) with
        {
            Refusal = a => a.Get<Prefix>("pool") is var pool && pool.Length < ShortestPoolMask
                ? $"The mask of the data groups is at least {ShortestPoolMask} bits long."
                : pool.Address.IsRoutableGroup ? null : "A link-local group is not routed.",
        };
        yield return scope.Set("data-delay <seconds:1..60>", "Wait this long before a data MDT is announced, and again before it is used",
            $"{DomainFamily.DefaultDelay}", (own, a) => own with { Delay = TimeSpan.FromSeconds(a.Number("seconds")) });
        yield return scope.Switch("log data-group-reuse", "Log each stream that has to share a data group",
            own => own with { LogsReuse = true });
    }

    private static string NameIn(Arguments a) => a.ValueOf("instance") as string ?? NameIn(a.Opener!);

    private static string? NumberFor(Section own, IEnumerable<Section> all)
    {
        if (NumbersIn(own).Any()) return null;
        var taken = all.SelectMany(NumbersIn).ToHashSet();
        return $"binding mtunnel {Enumerable.Range(0, taken.Count + 1).First(number => !taken.Contains(number))}";

        static IEnumerable<int> NumbersIn(Section view) =>
            view.Lines.Select(each => each.Line.Arguments.FindNumber("number")).OfType<int>();
    }
}
