namespace Fabric.Protocols.State;

/// <summary>A protocol in one family: the unit that has non-stop routing, or restarts without it.</summary>
internal enum Protocol : byte
{
    None,
    Igmp,
    Mld,
    Pim,
    Pim6,
}

internal static class FamilyProtocols
{
    extension(Family family)
    {
        public Protocol Membership => family.Pick(Protocol.Igmp, Protocol.Mld);

        public Protocol Pim => family.Pick(Protocol.Pim, Protocol.Pim6);
    }
}
