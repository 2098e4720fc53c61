using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>RFC 3618, 11, with the guide's names.</summary>
internal enum MsdpState : byte
{
    /// <summary>It has no address to speak from, or no route to the peer.</summary>
    Disabled,
    Shutdown,
    Listen,
    Connect,
    Established,
}

/// <summary>A peer's session.</summary>
/// <param name="Peer">The peer.</param>
/// <param name="State">Its state.</param>
/// <param name="Since">When it last came up or went down.</param>
/// <param name="Resets">How often it has gone down.</param>
/// <param name="LastReason">Why it last did.</param>
internal sealed record MsdpSessionFact(Address Peer, MsdpState State, Instant Since, int Resets = 0, string LastReason = "") : Fact,
    IPeerItem
{
    public override ItemKey Key => KeyOf(Peer);

    public override Protocol Protocol => Protocol.Msdp;

    public static ItemKey KeyOf(Address peer) => new(ItemKind.MsdpSession, A: peer);

    public static MsdpSessionFact Read(Unpacker from) =>
        new(from.Address(), (MsdpState)from.Byte(), from.Instant(), (int)from.Number(), from.Text());

    public override void Write(Packer packer) => packer.Address(Peer).Byte((byte)State).Instant(Since).Number(Resets).Text(LastReason);
}

/// <summary>A peer has announced a source. Whether it is believed is for the MPU to say.</summary>
/// <param name="Peer">The peer.</param>
/// <param name="Channel">The source and its group.</param>
/// <param name="Rp">The RP that the announcement began at.</param>
/// <param name="HadData">Whether a packet has come with it.</param>
/// <param name="Since">When it was first heard.</param>
/// <param name="Due">The SA-State timer.</param>
internal sealed record HeardSaFact(Address Peer, Channel Channel, Address Rp, bool HadData, Instant Since, Instant Due) : Fact, IPeerItem
{
    public override ItemKey Key => SaKey.Of(ItemKind.HeardSa, Peer, Channel);

    public override Protocol Protocol => Protocol.Msdp;

    public CachedSaFact Cached => new(Peer, Channel, Rp, HadData, Since);

    public static HeardSaFact Read(Unpacker from) =>
        new(from.Address(), from.Channel(), from.Address(), from.Flag(), from.Instant(), from.Instant());

    public override void Write(Packer packer) =>
        packer.Address(Peer).Channel(Channel).Address(Rp).Flag(HadData).Instant(Since).Instant(Due);

    public override bool Changes(Fact earlier) => Cached != ((HeardSaFact)earlier).Cached;
}

/// <summary>A <see cref="HeardSaFact"/> that has passed the peer-RPF check, the import policy and the limit: the SA cache.</summary>
internal sealed record CachedSaFact(Address Peer, Channel Channel, Address Rp, bool HadData, Instant Since) : TreeFact(Channel)
{
    public override ItemKey Key => SaKey.Of(ItemKind.CachedSa, Peer, Channel);

    public override Protocol Protocol => Protocol.Msdp;

    public static CachedSaFact Read(Unpacker from) => new(from.Address(), from.Channel(), from.Address(), from.Flag(), from.Instant());

    /// <summary>Of one channel's, the one that counts: the oldest.</summary>
    public static CachedSaFact? Best(IEnumerable<Fact> facts)
    {
        CachedSaFact? best = null;
        foreach (var fact in facts)
        {
            if (fact is CachedSaFact sa && (best is null || (sa.Since, sa.Peer).CompareTo((best.Since, best.Peer)) < 0)) best = sa;
        }

        return best;
    }

    public override void Write(Packer packer) => packer.Address(Peer).Channel(Channel).Address(Rp).Flag(HadData).Instant(Since);
}

internal static class SaKey
{
    /// <summary>MSDP is IPv4's alone, so a peer fits in the tag.</summary>
    public static ItemKey Of(ItemKind kind, Address peer, Channel channel) =>
        new(kind, default, channel.Source, channel.Group, (int)peer.Low);
}
