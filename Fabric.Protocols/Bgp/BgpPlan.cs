using Fabric.Protocols.Domains;
using Fabric.Protocols.Policies;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp;

/// <summary>
/// All that BGP takes from the configuration, with groups and names looked up. It compares by value,
/// so a command that has no bearing on BGP revisits no route.
/// </summary>
/// <param name="As">This router's AS; 0 if BGP is not configured.</param>
/// <param name="Id">Its BGP identifier; unspecified if it has none.</param>
/// <param name="Families">Those that have a view.</param>
/// <param name="Peers">By address: those that are configured, and the dynamic ones that have a session.</param>
internal sealed record BgpPlan(uint As, Address Id, ValueList<FamilyPlan> Families, ValueList<PeerPlan> Peers)
{
    public static BgpPlan None { get; } = new(0, Address.Any(Family.IPv4), [], []);

    /// <summary>What a dynamic peer is given in each subnet, the narrowest first.</summary>
    public ValueList<PeerPlan> Ranges { get; init; }

    /// <summary>In the public network, the VPN instances that have a distinguisher.</summary>
    public ValueList<VpnPlan> Vpns { get; init; }

    /// <summary>In a VPN instance whose routes the public network passes on, its name.</summary>
    public string? Exporter { get; init; }

    /// <summary>In a VPN instance, the way to the other PEs.</summary>
    public DomainSettings? Domain { get; init; }

    public static BgpPlan Of(RouterSettings router)
    {
        if (router.Bgp is not { } bgp) return None;
        var families = BgpFamily.All.Where(bgp.Families.ContainsKey).Select(each => (Name: each, Settings: bgp.Families[each])).ToList();
        var peers = bgp.Peers.Keys.Where(name => Address.TryParse(name, out _))
            .Select(name => PeerOf(name, Address.Parse(name), bgp.OptionsOf(name)));
        var ranges = bgp.Peers.Keys.Where(name => Prefix.TryParse(name, out _)).Select(Prefix.Parse)
            .OrderByDescending(subnet => subnet.Length).ThenBy(subnet => subnet.Address)
            .Select(subnet => PeerOf($"{subnet}", subnet.Address, bgp.OptionsOf($"{subnet}")) with { Subnet = subnet });
        return new(
            bgp.As,
            bgp.RouterId ?? router.RouterId ?? HighestAddress(router),
            [.. families.Select(family => FamilyPlan.Of(family.Name, family.Settings, router.Policies))],
            [.. peers.OrderBy(peer => peer.Address)])
        {
            Ranges = [.. ranges],
            Vpns = [.. router.Vpns.Where(vpn => vpn.Value.Distinguisher is not null).Select(vpn => VpnPlan.Of(vpn.Key, vpn.Value))],
            Exporter = bgp.IsExported ? router.Vpn : null,
            Domain = router.Domain,
        };

        PeerPlan PeerOf(string name, Address address, PeerOptions options) => new(
            address, options with { Timers = options.Timers ?? bgp.Timers }, options.As != bgp.As, bgp.ConnectRetry,
        [
            .. from family in families
               let own = family.Settings.OptionsOf(name, options.Group)
               where own.IsEnabled && family.Name.Transport == address.Family
               select new PeerFamilyPlan(
                   family.Name, own, router.Policies.FilterOf(family.Name.Family, own.Import.List, own.Import.Policy),
                   router.Policies.FilterOf(family.Name.Family, own.Export.List, own.Export.Policy)),
        ]);
    }

    /// <summary>Adds the dynamic peers among the routers that have a session.</summary>
    public BgpPlan With(IEnumerable<Address> established)
    {
        if (Ranges is []) return this;
        var callers =
            from address in established.Except(Peers.Select(peer => peer.Address))
            let range = Ranges.FirstOrDefault(range => range.Subnet!.Value.Contains(address))
            where range is not null
            select range with { Address = address };
        return this with { Peers = [.. Peers.Concat(callers).OrderBy(peer => peer.Address)] };
    }

    public PeerPlan? Peer(Address address) => Peers.FirstOrDefault(peer => peer.Address == address);

    public FamilyPlan? In(BgpFamily family)
    {
        foreach (var plan in Families)
        {
            if (plan.Family == family) return plan;
        }

        return null;
    }

    /// <summary>Whether a family's best paths are the same under another plan, as they are after most commands.</summary>
    public bool DecidesLike(BgpPlan other, BgpFamily family) =>
        (As, Id, In(family), PeersIn(family)) == (other.As, other.Id, other.In(family), other.PeersIn(family))
        && (family.IsOfProvider ? Vpns == other.Vpns : (Exporter, Domain?.Tunnel) == (other.Exporter, other.Domain?.Tunnel));

    /// <summary>Whether a peer is told the same of the same best paths under another plan.</summary>
    public bool TellsLike(BgpPlan other, Address peer) => (As, Id, Families) == (other.As, other.Id, other.Families)
        && (Peer(peer), other.Peer(peer)) is ({ } a, { } b)
        && (a.As, a.Options.SubstitutesAs, a.Families) == (b.As, b.Options.SubstitutesAs, b.Families);

    private ValueList<(Address, bool, PeerFamilyPlan?)> PeersIn(BgpFamily family) =>
        [.. Peers.Where(peer => peer.In(family) is not null).Select(peer => (peer.Address, peer.IsExternal, peer.In(family)))];

    /// <summary>Taken from the configuration and not from what is up, so that a failing link changes no identifier.</summary>
    private static Address HighestAddress(RouterSettings router) => router.Interfaces
        .SelectMany(link => link.Value.Addresses.Where(own => own.Family is Family.IPv4)
            .Select(own => (IsLoopback: link.Key.Kind is InterfaceKind.LoopBack, own.Address)))
        .Append((IsLoopback: false, Address: None.Id)).Max().Address;
}

/// <summary>One VPN instance as the public network advertises it. It has an MDT route while its multicast domain is complete.</summary>
internal sealed record VpnPlan(string Name, VpnTag Distinguisher, PerFamily<RouteTargets> Targets, int Label, Nlri? MdtRoute)
{
    /// <summary>The label of an instance without a domain, which leads nowhere.</summary>
    private const int Unreachable = 16;

    public static VpnPlan Of(string name, VpnSettings vpn)
    {
        var (distinguisher, domain) = (vpn.Distinguisher!.Value, vpn.Router.Domain);
        return new(name, distinguisher, vpn.Targets, domain?.Label ?? Unreachable,
            domain is { Source: { } source, DefaultGroup: { } group } ? Nlri.OfDomain(distinguisher, source, group) : null);
    }
}

/// <summary>One family's rules, and the routes that this router itself puts into it.</summary>
internal sealed record FamilyPlan(
    BgpFamily Family, FamilyRules Rules, ValueList<(Prefix Prefix, RouteFilter Filter)> Networks,
    ValueList<(RouteOrigin Origin, uint? Med, RouteFilter Filter)> Imports)
{
    public bool Originates => Networks.Count + Imports.Count > 0;

    public static FamilyPlan Of(BgpFamily family, FamilySettings settings, PolicySettings policies) => new(family, settings.Rules,
        [.. settings.Networks.Select(each => (each.Prefix, policies.FilterOf(family.Family, null, each.Policy)))],
        [.. settings.Imports.Select(each => (each.Origin, each.Med, policies.FilterOf(family.Family, null, each.Policy)))]);
}

/// <summary>One peer, with the families that are enabled for it.</summary>
internal sealed record PeerPlan(Address Address, PeerOptions Options, bool IsExternal, int ConnectRetry, ValueList<PeerFamilyPlan> Families)
{
    /// <summary>For a dynamic peer, the subnet whose settings it has.</summary>
    public Prefix? Subnet { get; init; }

    public uint As => Options.As ?? 0;

    public PeerFamilyPlan? In(BgpFamily family)
    {
        foreach (var plan in Families)
        {
            if (plan.Family == family) return plan;
        }

        return null;
    }
}

internal sealed record PeerFamilyPlan(BgpFamily Family, PeerFamilyOptions Options, RouteFilter Import, RouteFilter Export);
