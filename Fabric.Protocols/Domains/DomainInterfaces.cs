using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;

namespace Fabric.Protocols.Domains;

/// <summary>
/// Gives each multicast domain its two interfaces, which no line configures. In the VPN instance the tunnel is a LAN that joins all PEs.
/// In the public network its provider side is a link on which this PE is both a source and the only member.
/// </summary>
internal static class DomainInterfaces
{
    public static RouterSettings AddTo(RouterSettings settings)
    {
        foreach (var (name, written) in settings.Domains)
        {
            if (!settings.Vpns.TryGetValue(name, out var vpn) || written.Tunnel.IsNone) continue;
            var domain = written with
            {
                Source = AddressOf(settings.OwnInterface(written.SourceInterface)),
                UsesVector = vpn.Router.Routing.IPv4.UsesVector,
            };
            var outside = new InterfaceSettings { IsRouted = true, Borrowed = domain.IsComplete ? domain.Source : null };
            var inside = outside with { Vpn = name };
            var router = vpn.Router with
            {
                Domain = domain,
                Interfaces = vpn.Router.Interfaces.SetItem(domain.Tunnel, inside),
                Pim = new(PimOn(domain, vpn.Router.Pim.IPv4, Family.IPv4), PimOn(domain, vpn.Router.Pim.IPv6, Family.IPv6)),
            };
            settings = settings with
            {
                Domains = settings.Domains.SetItem(name, domain),
                Vpns = settings.Vpns.SetItem(name, vpn with { Router = router }),
                Interfaces = settings.Interfaces.SetItem(domain.Tunnel, inside).SetItem(domain.Tunnel.ProviderSide, outside),
            };
        }

        return settings;
    }

    private static Address? AddressOf(InterfaceSettings? source) =>
        source is { IsShutdown: false, Addresses: [{ Family: Family.IPv4 } primary, ..] } ? primary.Address : null;

    /// <summary>The tunnel runs PIM while another of the instance's interfaces does, and in the same mode.</summary>
    private static PimSettings PimOn(DomainSettings domain, PimSettings pim, Family family) =>
        domain.Families[family] is null || !pim.Interfaces.Values.Any(each => each.IsSparse || each.IsDense)
            ? pim
            : pim with { Interfaces = pim.Interfaces.SetItem(domain.Tunnel, new() { IsSparse = !pim.IsDense, IsDense = pim.IsDense }) };
}
