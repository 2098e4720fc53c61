namespace Fabric.Protocols.Policies;

/// <summary>An ACL as multicast reads it: by source and destination address. Its rules are in the order of matching.</summary>
internal sealed record Acl(ValueList<AclRule> Rules = default)
{
    /// <summary>What no rule matches is denied. Without a destination, the rules' own are not looked at.</summary>
    public bool Permits(Address source, Address? destination = null)
    {
        foreach (var rule in Rules)
        {
            if (rule.Source?.Matches(source) is false) continue;
            if (destination is not { } address || rule.Destination?.Matches(address) is not false) return rule.Permits;
        }

        return false;
    }
}

/// <summary>A pattern that is null matches any address.</summary>
internal sealed record AclRule(int Number, bool Permits, AddressPattern? Source = null, AddressPattern? Destination = null);

/// <summary>An address, and the bits of it that do not matter, which need not be the last ones.</summary>
internal readonly record struct AddressPattern(Address Address, UInt128 Wildcard)
{
    /// <summary>The same addresses as a prefix, if they are one.</summary>
    public Prefix? Prefix => (Wildcard & (Wildcard + 1)) == 0
        ? new Prefix(Address, Address.Family.AddressBits - (int)UInt128.PopCount(Wildcard)).Network
        : null;

    public static AddressPattern Of(Prefix prefix) => new(prefix.Network.Address, Difference(prefix.Network.Address, prefix.Last));

    public bool Matches(Address address) => (Difference(address, Address) & ~Wildcard) == 0;

    /// <summary>As a rule spells it.</summary>
    public override string ToString() => Address.Family is Family.IPv6
        ? $"{Prefix}"
        : $"{Address} {(Wildcard == 0 ? "0" : Address.Any(Family.IPv4).Plus((uint)Wildcard))}";

    private static UInt128 Difference(Address a, Address b) => new(a.High ^ b.High, a.Low ^ b.Low);
}
