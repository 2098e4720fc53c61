namespace Fabric.Protocols.Interfaces;

/// <summary>A routed interface as the protocols see it: its settings and its device together.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsUp">Not shut down, and with carrier if it has a device.</param>
/// <param name="Mac">The source address of its frames.</param>
/// <param name="Mtu">The largest IP packet that it sends.</param>
/// <param name="Addresses">Every address of both families, the link-local one too.</param>
internal sealed record Link(InterfaceName Name, bool IsUp, MacAddress Mac, int Mtu, ValueList<Prefix> Addresses)
{
    private const int DefaultMtu = 1500;

    /// <summary>The addresses that unicast routing knows of: all but a borrowed one.</summary>
    public ValueList<Prefix> Subnets => Name.IsOfDomain ? [] : Addresses;

    /// <summary>Null unless the interface is routed.</summary>
    public static Link? Of(InterfaceName name, InterfaceSettings? settings, PortFact? port)
    {
        if (name == InterfaceName.RegisterTunnel)
        {
            return new(name, IsUp: true, default, DefaultMtu, [.. Families.Both.Select(family => Prefix.Host(Address.Any(family)))]);
        }

        if (settings is not { IsRouted: true }) return null;
        var hasIPv6 = settings.AutoLinkLocal || settings.Addresses.Any(address => address.Family is Family.IPv6);
        var linkLocal = settings.LinkLocal ?? (hasIPv6 ? port?.Mac.LinkLocal : null);
        ValueList<Prefix> addresses = settings.Borrowed is { } pe
            ? name.IsMTunnel ? [Prefix.Host(pe), Prefix.Host(pe.InIPv6)] : [Prefix.Host(pe)]
            : linkLocal is { } address ? [.. settings.Addresses, new Prefix(address, 64)] : settings.Addresses;
        return new(
            name,
            !settings.IsShutdown && (port?.HasCarrier ?? !name.HasDevice),
            port?.Mac ?? default,
            port?.Mtu ?? DefaultMtu,
            addresses);
    }

    /// <summary>
    /// What the protocols send from: the primary IPv4 address, or the IPv6 link-local one. Null while down or without one.
    /// </summary>
    public Address? Speaker(Family family)
    {
        Address? first = null;
        foreach (var (address, _) in IsUp ? Addresses : [])
        {
            if (address.Family != family) continue;
            if (family is Family.IPv4 || address.IsLinkLocal) return address;
            first ??= address;
        }

        // A loopback has no link, and so no link-local address.
        return first;
    }

    public bool Owns(Address address)
    {
        foreach (var own in Addresses)
        {
            if (own.Address == address) return true;
        }

        return false;
    }

    public bool IsOnLink(Address address)
    {
        foreach (var own in Subnets)
        {
            if (own.Contains(address)) return true;
        }

        return false;
    }
}
