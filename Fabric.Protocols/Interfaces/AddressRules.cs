namespace Fabric.Protocols.Interfaces;

/// <summary>Which addresses an interface may be given.</summary>
internal static class AddressRules
{
    public static string? WhyUnusable(Prefix own)
    {
        var (address, length) = own;
        if (!address.IsUnicast) return $"{address} is not a unicast address.";
        if (address.IsLinkLocal) return $"{address} is link-local: give it as 'ipv6 address {address} link-local'.";
        if (length == 0) return "An interface's mask cannot be of length 0.";

        // Both addresses of a /31 are hosts (RFC 3021).
        if (own.Family is Family.IPv6 || length > 30) return null;
        if (address == own.Network.Address) return $"{address} is the network address of {own.Network}.";
        return own.Contains(address.Plus(1)) ? null : $"{address} is the broadcast address of {own.Network}.";
    }

    /// <summary>An address that is given twice, and subnets of different interfaces that overlap.</summary>
    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        var all = settings.Interfaces
            .SelectMany(each => each.Value.Addresses.Select(own => (Own: own, Interface: each.Key)))
            .OrderBy(each => (each.Own.Family, each.Own.Network));
        HashSet<(Address, InterfaceName)> seen = [];

        // In this order a subnet comes before all that it contains, so the widest so far is the only one to compare with.
        (Prefix Own, InterfaceName Interface)? widest = null;
        foreach (var (own, name) in all)
        {
            if (!seen.Add((own.Address, name))) yield return $"{name} has the address {own.Address} twice.";
            if (widest is not { } outer || !outer.Own.Contains(own.Address)) widest = (own, name);
            else if (outer.Interface != name) yield return $"{own} on {name} overlaps {outer.Own} on {outer.Interface}.";
        }
    }
}
