using Fabric.Protocols.Bfd;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Sessions;
using Fabric.Protocols.Snooping.Pim;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>What a span can be searched by. Each part may be missing.</summary>
internal readonly record struct Subject(Protocol Protocol, InterfaceName Interface, Channel Channel, Address? Peer)
{
    public static Subject Of(Item item) => new(item.Protocol, item.Key.Interface, ChannelOf(item), PeerOf(item));

    public static Channel ChannelOf(Item item) =>
        item is TreeFact fact ? fact.Channel : item.Key is { B.IsMulticast: true } key ? new(key.A, key.B) : default;

    private static Address? PeerOf(Item item) => item switch
    {
        IPeerItem ofPeer => ofPeer.Peer,
        NeighborFact neighbor => neighbor.Address,
        BfdSessionFact session => session.Peer,
        QuerierFact { IsLocal: false } querier => querier.Address,
        UpstreamJoinOrder join => join.Neighbor,
        DenseUpstreamOrder dense => dense.Neighbor,
        UpstreamFact upstream => upstream.Neighbor,
        AssertFact contest => contest.Rival?.Address,
        DfFact { IsActing: false } election => election.Forwarder?.Address,
        RegisteredFact registered => registered.Dr,
        ZoneFact zone => zone.Elected?.Address,
        LearnedRpFact learned => learned.Mapping.Rp,
        CandidateRpFact candidate => candidate.Mapping.Rp,
        OfferFact offer => offer.Bsr,
        SnoopedNeighborFact neighbor => neighbor.Address,
        _ => null,
    };
}
