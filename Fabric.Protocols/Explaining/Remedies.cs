using Fabric.Protocols.Policies;

namespace Fabric.Protocols.Explaining;

/// <summary>The words and the commands of one family in one instance.</summary>
internal readonly struct Remedies(RouterSettings settings, Family family)
{
    /// <summary>Stands in a remedy for the RP that a router does not know.</summary>
    public const string SomeRp = "<rp-address>";

    public string Igmp => family.Pick("igmp", "mld");

    public string IgmpName => family.Pick("IGMP", "MLD");

    public string Pim => family.Pick("pim", "ipv6 pim");

    public string Multicast => family.Pick("multicast", "ipv6 multicast");

    /// <summary>The number of the version whose hosts can name sources.</summary>
    public int NewestVersion => family.Pick(3, 2);

    /// <summary>All interfaces run one mode.</summary>
    public string EnablePim => $"{Pim} {(settings.Pim[family].IsDense ? "dm" : "sm")}";

    public string Instance => settings.Vpn is { } vpn ? $" vpn-instance {vpn}" : "";

    public static string[] On(InterfaceName name, params string[] lines) => In($"interface {name}", lines);

    public static string[] In(string view, params string[] lines) => [view, .. lines.Select(line => $" {line}")];

    /// <summary>A multicast domain's interfaces are not configured.</summary>
    public string[] PimOn(InterfaceName name) => name.IsOfDomain ? [] : On(name, EnablePim);

    public string[] InPim(params string[] lines) => In(Pim + Instance, lines);

    /// <summary>Of several preferred RPs the highest wins, so those above this one must go.</summary>
    public string[] UseRp(Address rp) => InPim(
    [
        .. settings.Pim[family].Rendezvous.StaticRps.Where(other => other.IsPreferred && other.Address > rp)
            .Select(other => $"undo static-rp {other.Address}"),
        $"static-rp {rp} preferred",
    ]);

    /// <summary>A route to one address, by a neighbor if it is clear which.</summary>
    public string RouteTo(Address address, (InterfaceName Link, Address Address)? via) =>
        $"{family.Pick("ip", "ipv6")} route-static{Instance} {address} {family.AddressBits} "
        + (via is var (link, gateway) ? gateway.IsLinkLocal ? $"{link} {gateway}" : $"{gateway}" : "<next-hop>");

    /// <summary>Why an ACL does not permit an address, or a source with its group.</summary>
    public string Denial(int acl, Address source, Address? group = null) =>
        !settings.Acls[family].ContainsKey(acl) ? $"ACL {acl} does not exist, and so permits nothing"
        : RuleFor(acl, source, group) is { } rule ? $"rule {rule.Number} of ACL {acl} denies it"
        : $"no rule of ACL {acl} permits it";

    /// <summary>
    /// A rule for just these addresses, ahead of the one that denies them. With no number free there, the policy must go.
    /// </summary>
    public string[] Permit(int acl, Address source, Address? group, string[] withoutPolicy)
    {
        var taken = (settings.Acls[family].GetValueOrDefault(acl)?.Rules ?? []).Select(rule => rule.Number).ToHashSet();
        var number = RuleFor(acl, source, group)?.Number - 1;
        while (number is { } tried && taken.Contains(tried)) number--;
        if (number < 0) return withoutPolicy;

        var isAdvanced = acl >= Membership.GroupPolicy.FirstAdvancedAcl;
        string?[] words =
        [
            "rule", $"{number}", "permit", isAdvanced ? family.Pick("ip", "ipv6") : null,
            source.IsAny ? null : $"source {AddressPattern.Of(Prefix.Host(source))}",
            isAdvanced && group is { } to ? $"destination {AddressPattern.Of(Prefix.Host(to))}" : null,
        ];
        return In($"acl {family.Pick("", "ipv6 ")}{(isAdvanced ? "advanced" : "basic")} {acl}",
            string.Join(' ', words.Where(word => !string.IsNullOrEmpty(word))));
    }

    /// <summary>Null if a group policy lets hosts join a channel. Those that name no source count as from source zero.</summary>
    public Finding? GroupPolicy(int acl, Channel channel, string whose, string[] withoutPolicy)
    {
        var (source, group) = acl < Membership.GroupPolicy.FirstAdvancedAcl ? (channel.Group, default(Address?))
            : (settings.IsSourceSpecific(channel.Group) ? channel.Source : Address.Any(family), channel.Group);
        return settings.Permits(acl, source, group) ? null : new(
            Cause.Policy, $"The group-policy of {whose} refuses reports for {channel.Group}: {Denial(acl, source, group)}.",
            Permit(acl, source, group, withoutPolicy));
    }

    private AclRule? RuleFor(int acl, Address source, Address? group) => (settings.Acls[family].GetValueOrDefault(acl)?.Rules ?? [])
        .FirstOrDefault(rule => new Acl([rule with { Permits = true }]).Permits(source, group));
}
