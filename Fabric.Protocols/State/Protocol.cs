namespace Fabric.Protocols.State;

/// <summary>A protocol in one family: the unit that has non-stop routing, or restarts without it.</summary>
internal enum Protocol : byte
{
    None,
    Igmp,
    Mld,
    Pim,
    Pim6,
    Bfd,
    Bfd6,
    Mtrace,
    Mtrace6,
    IgmpSnooping,
    MldSnooping,

    // These two only name counters: PIM snooping's facts are kept with the rest of its bridge's.
    PimSnooping,
    Pim6Snooping,
    Msdp,
    Bgp,

    /// <summary>The data MDTs of a multicast domain.</summary>
    Md,
    Md6,
}

/// <summary>Some protocols, a bit for each.</summary>
internal readonly record struct ProtocolSet(uint Bits)
{
    public static ProtocolSet Where(Func<Protocol, bool> isIn) =>
        new(Enum.GetValues<Protocol>().Where(isIn).Aggregate(0u, (bits, protocol) => bits | 1u << (int)protocol));

    public bool Contains(Protocol protocol) => (Bits >> (int)protocol & 1) != 0;
}

internal static class FamilyProtocols
{
    extension(Family family)
    {
        public Protocol Membership => family.Pick(Protocol.Igmp, Protocol.Mld);

        public Protocol Pim => family.Pick(Protocol.Pim, Protocol.Pim6);

        public Protocol Snooping => family.Pick(Protocol.IgmpSnooping, Protocol.MldSnooping);

        public Protocol PimSnooping => family.Pick(Protocol.PimSnooping, Protocol.Pim6Snooping);

        public Protocol Md => family.Pick(Protocol.Md, Protocol.Md6);

        public Protocol Bfd => family.Pick(Protocol.Bfd, Protocol.Bfd6);

        public Protocol Mtrace => family.Pick(Protocol.Mtrace, Protocol.Mtrace6);
    }
}
