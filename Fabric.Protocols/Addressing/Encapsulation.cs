namespace Fabric.Protocols.Addressing;

/// <summary>Which of a port's frames a VSI takes. The first that fits decides. Forwarding tables hold these numbers.</summary>
internal enum Encapsulation : byte
{
    None = 0,

    /// <summary>Those with one VLAN's tag, which is taken off on the way in and put on on the way out.</summary>
    SVid = 1,

    Untagged = 2,

    /// <summary>Those with any other tag, which stays on.</summary>
    Tagged = 3,

    /// <summary>All the rest, as they are.</summary>
    Default = 4,
}
