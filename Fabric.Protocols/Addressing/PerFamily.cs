namespace Fabric.Protocols.Addressing;

/// <summary>One value for IPv4 and one for IPv6.</summary>
internal readonly record struct PerFamily<T>(T IPv4, T IPv6)
{
    public T this[Family family] => family.Pick(IPv4, IPv6);

    public PerFamily<T> With(Family family, T value) => family is Family.IPv4 ? this with { IPv4 = value } : this with { IPv6 = value };
}
