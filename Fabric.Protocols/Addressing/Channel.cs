namespace Fabric.Protocols.Addressing;

/// <summary>An (S,G), or a (*,G) when the source is <see cref="Address.Any"/>. Sorts by group, then source.</summary>
internal readonly record struct Channel(Address Source, Address Group) : IComparable<Channel>
{
    public Family Family => Group.Family;

    public static Channel Shared(Address group) => new(Address.Any(group.Family), group);

    public int CompareTo(Channel other) => Group != other.Group ? Group.CompareTo(other.Group) : Source.CompareTo(other.Source);

    public override string ToString() => $"({(Source.IsAny ? "*" : Source)}, {Group})";
}
