using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

/// <summary>One route of a peer's Adj-RIB-In, before any policy. So a new policy needs nothing from the peer.</summary>
internal sealed record BgpPathFact(Advertiser From, Nlri Nlri, PathAttributes Attributes) : Fact, IPeerItem
{
    public Address Peer => From.Address;

    public override ItemKey Key => Nlri.KeyOf(ItemKind.BgpPath, Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static BgpPathFact Read(Unpacker from) => new(Advertiser.Read(from), Nlri.Read(from), PathAttributes.Read(from));

    public override void Write(Packer packer) => Attributes.Write(Nlri.Write(From.Write(packer)));
}

/// <summary>One route of a peer's Adj-RIB-Out. An unspecified next hop stands for this router's end of the connection.</summary>
internal sealed record BgpRouteOrder(Address Peer, Nlri Nlri, PathAttributes Attributes) : Order, IPeerItem
{
    public override ItemKey Key => Nlri.KeyOf(ItemKind.BgpRouteOrder, Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static BgpRouteOrder Read(Unpacker from) => new(from.Address(), Nlri.Read(from), PathAttributes.Read(from));

    public override void Write(Packer packer) => Attributes.Write(Nlri.Write(packer.Address(Peer)));
}

/// <summary>Keep a session with this peer.</summary>
internal sealed record BgpPeerOrder(Address Peer, Endpoint Endpoint, uint LocalAs, uint RemoteAs, Address Id) : PeerOrder(Peer)
{
    public const string Ignored = "the peer is ignored";
    public const string TooFar = "the peer is on no connected subnet, and has no ebgp-max-hop";

    /// <summary>The families to offer, each with the most routes to accept.</summary>
    public ValueList<(BgpFamily Family, int Limit)> Families { get; init; }

    public BgpTimers Timers { get; init; } = new();

    public int ConnectRetry { get; init; } = BgpSettings.DefaultConnectRetry;

    /// <summary>Why there is to be no session for now; empty if there is to be one.</summary>
    public string Hindrance { get; init; } = "";

    /// <summary>Whether the peer has called from a subnet. The line card then hands the machine its connections.</summary>
    public bool IsDynamic { get; init; }

    public bool IsExternal => LocalAs != RemoteAs;

    public override ItemKey Key => new(ItemKind.BgpPeerOrder, A: Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static BgpPeerOrder Read(Unpacker from) =>
        new(from.Address(), Endpoint.Read(from), (uint)from.Number(), (uint)from.Number(), from.Address())
        {
            Families = from.List(each => (BgpFamily.Read(each), (int)each.Number())),
            Timers = new((int)from.Number(), (int)from.Number()),
            ConnectRetry = (int)from.Number(),
            Hindrance = from.Text(),
            IsDynamic = from.Flag(),
        };

    /// <summary>Whether a session that began under the other order can go on under this one.</summary>
    public bool Continues(BgpPeerOrder other) =>
        (Endpoint, LocalAs, RemoteAs, Id, Hindrance) == (other.Endpoint, other.LocalAs, other.RemoteAs, other.Id, other.Hindrance)
        && Families.Select(each => each.Family).SequenceEqual(other.Families.Select(each => each.Family));

    public override void Write(Packer packer) => Endpoint.Write(packer.Address(Peer)).Number(LocalAs).Number(RemoteAs).Address(Id)
        .List(Families, (to, each) => each.Family.Write(to).Number(each.Limit))
        .Number(Timers.Keepalive).Number(Timers.Hold).Number(ConnectRetry).Text(Hindrance).Flag(IsDynamic);
}

/// <summary>The states of RFC 4271, 8.2.2, in the order of their progress.</summary>
internal enum BgpState : byte
{
    Idle,
    Active,
    Connect,
    OpenSent,
    OpenConfirm,
    Established,
}

/// <summary>How a session stands.</summary>
/// <param name="Peer">Whose it is.</param>
/// <param name="State">That of its furthest connection.</param>
/// <param name="Since">When it last became established, or ceased to be.</param>
/// <param name="History">Its last few rises and falls, oldest first.</param>
internal sealed record BgpSessionFact(Address Peer, BgpState State, Instant Since, ValueList<(Instant At, string Event)> History)
    : Fact, IPeerItem
{
    /// <summary>Null unless it is established.</summary>
    public SessionTerms? Terms { get; init; }

    public override ItemKey Key => KeyOf(Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static ItemKey KeyOf(Address peer) => new(ItemKind.BgpSession, A: peer);

    public static BgpSessionFact Read(Unpacker from) =>
        new(from.Address(), (BgpState)from.Byte(), from.Instant(), from.List(each => (each.Instant(), each.Text())))
        {
            Terms = from.Flag() ? SessionTerms.Read(from) : null,
        };

    public override void Write(Packer packer)
    {
        packer.Address(Peer).Byte((byte)State).Instant(Since).List(History, (to, each) => to.Instant(each.At).Text(each.Event))
            .Flag(Terms is not null);
        Terms?.Write(packer);
    }
}

/// <summary>What two Opens have agreed on, and the ends of their connection.</summary>
internal sealed record SessionTerms(
    Address PeerId, BgpTimers Timers, ValueList<BgpFamily> Families, bool HasFourByteAs, bool HasRefresh, Address Local, int LocalPort,
    int RemotePort)
{
    public static SessionTerms Read(Unpacker from) => new(
        from.Address(), new((int)from.Number(), (int)from.Number()), from.List(BgpFamily.Read), from.Flag(), from.Flag(), from.Address(),
        (int)from.Number(), (int)from.Number());

    public void Write(Packer packer) => packer.Address(PeerId).Number(Timers.Keepalive).Number(Timers.Hold)
        .List(Families, (to, family) => family.Write(to)).Flag(HasFourByteAs).Flag(HasRefresh).Address(Local).Number(LocalPort)
        .Number(RemotePort);
}

/// <summary>
/// A peer's messages, counted by type from Open to Route-Refresh; the routes that wait to be sent to it; and the malformed Updates that
/// its present session has outlived.
/// </summary>
internal sealed record BgpReading(Address Peer, ValueList<long> Received, ValueList<long> Sent, int Owed, long Flawed) : Reading
{
    public override ItemKey Key => new(ItemKind.BgpReading, A: Peer);

    public override Protocol Protocol => Protocol.Bgp;

    public static BgpReading Read(Unpacker from) =>
        new(from.Address(), from.List(each => each.Number()), from.List(each => each.Number()), (int)from.Number(), from.Number());

    public override void Write(Packer packer) => packer.Address(Peer).List(Received, (to, count) => to.Number(count))
        .List(Sent, (to, count) => to.Number(count)).Number(Owed).Number(Flawed);
}
