using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands.Changes;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Logging;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Tunnels;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.State;

/// <summary>
/// The one encoding of changes, for journals and between cards: a format version, a count, and for each change
/// its kind, whether it is a removal, and its fields behind their length.
/// </summary>
internal static class ItemCodec
{
    public const byte Format = 1;

    public static byte[] Encode(ReadOnlySpan<Change> changes)
    {
        var (packer, fields) = (new Packer(changes.Length * 40 + 16), new Packer(128));
        packer.Byte(Format).Number(changes.Length);
        foreach (var (item, removed) in changes)
        {
            fields.Clear();
            item.Write(fields);
            packer.Byte((byte)item.Key.Kind).Flag(removed).Bytes(fields.Written);
        }

        return packer.Written.ToArray();
    }

    /// <param name="bytes">What <see cref="Encode"/> gave.</param>
    /// <param name="skipsUnknown">Whether to leave out the kinds that a later release has added, and not to refuse them.</param>
    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static Change[] Decode(byte[] bytes, bool skipsUnknown = false)
    {
        var from = new Unpacker(bytes);
        if (from.Byte() is var format and not Format) throw new InvalidDataException($"Format {format} is not format {Format}.");
        var (changes, known) = (new Change[from.Count()], 0);
        for (var i = 0; i < changes.Length; i++)
        {
            var (kind, removed) = ((ItemKind)from.Byte(), from.Flag());
            from.BeginItem();
            if (Read(kind, from) is { } item) changes[known++] = new(item, removed);
            else if (!skipsUnknown) throw new InvalidDataException($"Item kind {(byte)kind} is unknown.");
            from.EndItem();
        }

        return known == changes.Length ? changes : changes[..known];
    }

    private static Item? Read(ItemKind kind, Unpacker from) => kind switch
    {
        ItemKind.Configuration => ConfigurationFact.Read(from),
        ItemKind.SavedConfiguration => SavedConfigurationFact.Read(from),
        ItemKind.Cursor => CursorFact.Read(from),
        ItemKind.Leadership => LeadershipFact.Read(from),
        ItemKind.EntryAge => EntryAgeFact.Read(from),
        ItemKind.Steward => StewardFact.Read(from),
        ItemKind.Rollback => RollbackFact.Read(from),
        ItemKind.HostKey => HostKeyFact.Read(from),
        ItemKind.LogRecord => LogRecord.Read(from),
        ItemKind.BsrZone => ZoneFact.Read(from),
        ItemKind.RpMapping => MappingFact.Read(from),
        ItemKind.CandidateRp => CandidateRpFact.Read(from),
        ItemKind.RpOffer => OfferFact.Read(from),
        ItemKind.Spt => SptFact.Read(from),
        ItemKind.Port => PortFact.Read(from),
        ItemKind.KernelRoute => KernelRouteFact.Read(from),
        ItemKind.Querier => QuerierFact.Read(from),
        ItemKind.Group => GroupFact.Read(from),
        ItemKind.Source => SourceFact.Read(from),
        ItemKind.StaticMember => StaticMemberFact.Read(from),
        ItemKind.Host => HostFact.Read(from),
        ItemKind.LinkHost => LinkHostFact.Read(from),
        ItemKind.ResetPimCounters => ResetPimCounters.Read(from),
        ItemKind.OwedReport => OwedReportFact.Read(from),
        ItemKind.PimInterface => PimInterfaceFact.Read(from),
        ItemKind.Neighbor => NeighborFact.Read(from),
        ItemKind.Join => JoinFact.Read(from),
        ItemKind.RptPrune => RptPruneFact.Read(from),
        ItemKind.Assert => AssertFact.Read(from),
        ItemKind.Flow => FlowFact.Read(from),
        ItemKind.Suppression => SuppressionFact.Read(from),
        ItemKind.Registered => RegisteredFact.Read(from),
        ItemKind.DensePrune => PruneFact.Read(from),
        ItemKind.DenseUpstream => UpstreamFact.Read(from),
        ItemKind.Refresh => RefreshFact.Read(from),
        ItemKind.BfdSession => BfdSessionFact.Read(from),
        ItemKind.BgpSession => BgpSessionFact.Read(from),
        ItemKind.BgpPath => BgpPathFact.Read(from),
        ItemKind.ExportedRoute => ExportedRouteFact.Read(from),
        ItemKind.ImportedRoute => ImportedRouteFact.Read(from),
        ItemKind.Label => LabelFact.Read(from),
        ItemKind.BgpPeerOrder => BgpPeerOrder.Read(from),
        ItemKind.BgpRangeOrder => BgpRangeOrder.Read(from),
        ItemKind.ResetBgpRange => ResetBgpRange.Read(from),
        ItemKind.BgpRouteOrder => BgpRouteOrder.Read(from),
        ItemKind.ResetBgp => ResetBgp.Read(from),
        ItemKind.BgpReading => BgpReading.Read(from),
        ItemKind.Snooper => SnooperFact.Read(from),
        ItemKind.RouterPort => RouterPortFact.Read(from),
        ItemKind.SnoopedMember => SnoopedMemberFact.Read(from),
        ItemKind.TrackedHost => TrackedHostFact.Read(from),
        ItemKind.SnoopedNeighbor => SnoopedNeighborFact.Read(from),
        ItemKind.SnoopedJoin => SnoopedJoinFact.Read(from),
        ItemKind.BridgeOrder => BridgeOrder.Read(from),
        ItemKind.ResetSnooping => ResetSnooping.Read(from),
        ItemKind.StewardOrder => new StewardOrder((int)from.Number()),
        ItemKind.PortOrder => new PortOrder(PortFact.Read(from)),
        ItemKind.UnicastRoute => UnicastRouteOrder.Read(from),
        ItemKind.Forwarding => ForwardingOrder.Read(from),
        ItemKind.UpstreamJoin => UpstreamJoinOrder.Read(from),
        ItemKind.LearnedRps => LearnedRpsOrder.Read(from),
        ItemKind.UpstreamRptPrune => RptPruneOrder.Read(from),
        ItemKind.AssertClaim => AssertOrder.Read(from),
        ItemKind.Register => RegisterOrder.Read(from),
        ItemKind.RegisterStop => RegisterStopOrder.Read(from),
        ItemKind.DenseUpstreamOrder => DenseUpstreamOrder.Read(from),
        ItemKind.RefreshOrder => RefreshOrder.Read(from),
        ItemKind.Df => DfFact.Read(from),
        ItemKind.DfOrder => DfOrder.Read(from),
        ItemKind.HostOrder => HostOrder.Read(from),
        ItemKind.ResetEntries => ResetEntries.Read(from),
        ItemKind.ClearEntry => ClearEntry.Read(from),
        ItemKind.ResetFastCache => ResetFastCache.Read(from),
        ItemKind.ResetEvents => ResetEvents.Read(from),
        ItemKind.ResetGroups => ResetGroups.Read(from),
        ItemKind.CachedSa => CachedSaFact.Read(from),
        ItemKind.MsdpSession => MsdpSessionFact.Read(from),
        ItemKind.HeardSa => HeardSaFact.Read(from),
        ItemKind.MsdpPeer => MsdpPeerOrder.Read(from),
        ItemKind.Sa => SaOrder.Read(from),
        ItemKind.SaRequest => SaRequestOrder.Read(from),
        ItemKind.SaDelivery => SaDeliveryOrder.Read(from),
        ItemKind.ResetMsdp => ResetMsdp.Read(from),
        ItemKind.MsdpReading => MsdpReading.Read(from),
        ItemKind.SentMdt => SentMdtFact.Read(from),
        ItemKind.HeardMdt => HeardMdtFact.Read(from),
        ItemKind.JoinedMdt => JoinedMdtFact.Read(from),
        ItemKind.MdtStream => MdtStreamOrder.Read(from),
        ItemKind.MdtWant => MdtWantOrder.Read(from),
        ItemKind.DataGroup => DataGroupOrder.Read(from),
        ItemKind.RemoteRoute => RemoteRouteOrder.Read(from),
        ItemKind.LabelOrder => LabelOrder.Read(from),
        ItemKind.Packet => Packet.Read(from),
        ItemKind.CounterReading => CounterReading.Read(from),
        ItemKind.EntryReading => EntryReading.Read(from),
        ItemKind.EventReading => EventReading.Read(from),
        ItemKind.TrafficReading => TrafficReading.Read(from),
        ItemKind.MacReading => MacReading.Read(from),
        ItemKind.MacEntryReading => MacEntryReading.Read(from),
        ItemKind.TunnelReading => TunnelReading.Read(from),
        _ => null,
    };
}
