using Fabric.Protocols.Commands;
using Fabric.Protocols.Msdp.Wire;

namespace Fabric.Protocols.Msdp;

internal static class MsdpPeerDisplay
{
    private static readonly MsdpState[] States =
        [MsdpState.Established, MsdpState.Listen, MsdpState.Connect, MsdpState.Shutdown, MsdpState.Disabled];

    private static readonly (string Name, Func<Messages, long> Count)[] Counters =
    [
        ("SA", each => each.Sa), ("SA-Request", each => each.SaRequest), ("SA-Response", each => each.SaResponse),
        ("Keepalive", each => each.Keepalive), ("Notification", each => each.Notification),
        ("Traceroutes in progress", each => each.Traceroute), ("Traceroute reply", each => each.TracerouteReply),
        ("Unknown", each => each.Unknown), ("data packet", each => each.Data),
    ];

    public static IEnumerable<Declaration> All =>
    [
        Displays.Show(Family.IPv4, "msdp brief [ state { connect | disabled | established | listen | shutdown } ]",
            "Show each MSDP peer in a line", Brief, Write),
        Displays.Show(Family.IPv4, "msdp peer-status [ <peer:unicast> ]", "Show MSDP peers with their policies and counters", Details,
            (page, rows) => rows.ForEach(row => Write(page, row)), StateParts.Sessions),
        Displays.Show(Family.IPv4, "msdp non-stop-routing status", "Show whether MSDP would go on through a switchover", NonStop,
            (page, row) => page.Add($"MSDP NSR status: {(!row.IsEnabled ? "Not enabled" : row.IsReady ? "Ready" : "Not ready")}")),
    ];

    private static List<Row> Rows(RouterState state)
    {
        var counts = SaDisplay.CachedIn(state).CountBy(sa => sa.Peer).ToDictionary();
        return
        [
            .. from peer in state.Settings.Msdp.Peers
               let session = state.Facts.Find(MsdpSessionFact.KeyOf(peer.Key)) as MsdpSessionFact
               select new Row(
                   peer.Key, peer.Value.IsShutdown ? MsdpState.Shutdown : session?.State ?? MsdpState.Disabled,
                   state.Since(session?.Since ?? state.Now), PeerRpf.AsOf(state.Topology, peer.Key), counts.GetValueOrDefault(peer.Key),
                   session?.Resets ?? 0, session?.LastReason ?? ""),
        ];
    }

    private static BriefRows Brief(RouterState state, Arguments filter)
    {
        var rows = Rows(state);
        return new(
            rows.Count, States.ToDictionary(each => Page.Name(each), each => rows.Count(row => row.State == each)),
            rows.FindAll(row => !filter.Has("state") || filter.Has(Page.Name(row.State))));
    }

    private static void Write(Page page, BriefRows brief)
    {
        page.Add("Configured   Established  Listen       Connect      Shutdown     Disabled");
        page.Add(string.Concat(States.Select(state => brief.States[Page.Name(state)]).Prepend(brief.Configured).Select(n => $"{n,-13}")));
        if (brief.Peers is []) return;
        page.Add("\nPeer address    State       Up/Down time    AS         SA count   Reset count");
        foreach (var row in brief.Peers)
        {
            page.Add(
                $"{row.Peer,-15} {row.State,-11} {Page.Clock(row.Time),-15} {SaDisplay.AsText(row.As),-10} {row.SaCount,-10} {row.Resets}");
        }
    }

    private static List<Detail> Details(RouterState state, Arguments filter)
    {
        var heard = state.Facts.OfType<HeardSaFact>().CountBy(sa => (sa.Peer, sa.Rp));
        var failures = heard.Where(each => !PeerRpf.Accepts(state.Topology, each.Key.Peer, each.Key.Rp))
            .ToLookup(each => each.Key.Peer, each => each.Value);
        return
        [
            .. from row in Rows(state)
               where filter.Admits("peer", row.Peer)
               let peer = state.Settings.Msdp.Peers[row.Peer]
               let reading = state.Readings.OfType<MsdpReading>().FirstOrDefault(each => each.Peer == row.Peer)
               select new Detail(
                   row, peer.Description, peer.Interface, MsdpPlanner.AddressOf(state.Topology, peer.Interface), peer.MeshGroup,
                   peer.ImportPolicy, peer.ExportPolicy, peer.RequestPolicy, peer.SendsRequests, peer.MinimumTtl, peer.CacheLimit,
                   failures[row.Peer].Sum(), state.Since(reading?.Since ?? state.Now), MessagesOf(reading?.In), MessagesOf(reading?.Out)),
        ];
    }

    private static Messages MessagesOf(MessageCounts? given)
    {
        var counts = given ?? MessageCounts.None;
        return new(
            counts.ByType.Sum(), counts.Discarded, counts.QueuedBytes, Of(MsdpType.SourceActive), Of(MsdpType.SaRequest),
            Of(MsdpType.SaResponse), Of(MsdpType.KeepAlive), Of(MsdpType.Notification), Of(MsdpType.TracerouteInProgress),
            Of(MsdpType.TracerouteReply), Of(default), counts.WithData);

        long Of(MsdpType type) => counts.ByType[(int)type];
    }

    private static void Write(Page page, Detail peer)
    {
        var row = peer.Session;
        page.Add($"MSDP Peer {row.Peer}; AS {SaDisplay.AsText(row.As)}");
        page.Add($" Description: {peer.Description}");
        page.Add($"""
             Information about connection status:
               State: {row.State}
               Up/down time: {Page.Clock(row.Time)}
               Resets: {row.Resets}
               Connection interface: {peer.Interface} ({Page.OrNull(peer.Local)})
               Received/sent messages: {peer.In.Total}/{peer.Out.Total}
               Discarded input messages: {peer.In.Discarded}
               Discarded output messages: {peer.Out.Discarded}
               Elapsed time since last connection or counters clear: {Page.Clock(peer.CountedFor)}
            """);
        if (peer.MeshGroup is not null) page.Add($"   Mesh group peer joined: {peer.MeshGroup}");
        if (row.LastReason is not "") page.Add($"   Last disconnect reason: {row.LastReason}");
        page.Add($"""
             Information about (Source, Group)-based SA filtering policy:
               Import policy: {Describe(peer.ImportPolicy)}
               Export policy: {Describe(peer.ExportPolicy)}
             Information about SA-Requests:
               Policy to accept SA-Requests: {Describe(peer.RequestPolicy)}
               Sending SA-Requests status: {(peer.SendsRequests ? "Enable" : "Disable")}
             Minimum TTL to forward SA with encapsulated data: {peer.MinimumTtl}
             SAs learned from this peer: {row.SaCount}, SA cache maximum for the peer: {peer.CacheLimit}
             Input queue size: {peer.In.QueuedBytes}, Output queue size: {peer.Out.QueuedBytes}
             Counters for MSDP messages:
               RPF check failure: {peer.RpfFailures}
            """);
        foreach (var (name, count) in Counters) page.Add($"   Incoming/outgoing {name}: {count(peer.In)}/{count(peer.Out)}");
    }

    private static string Describe(SaPolicy? policy) => policy is null ? "None" : policy.Acl is { } acl ? $"ACL {acl}" : "Deny all";

    private static NonStopRow NonStop(RouterState state, Arguments arguments) =>
        new(state.Settings.Msdp.IsNonStop, state.Settings.Msdp.IsNonStop && state.SwitchoverRefusal is null);

    private sealed record Row(Address Peer, MsdpState State, TimeSpan Time, uint? As, int SaCount, int Resets, string LastReason);

    private sealed record BriefRows(int Configured, Dictionary<string, int> States, List<Row> Peers);

    /// <summary>The RPF failures are the peer's SAs that fail the check now.</summary>
    private sealed record Detail(
        Row Session, string Description, InterfaceName Interface, Address? Local, string? MeshGroup, SaPolicy? ImportPolicy,
        SaPolicy? ExportPolicy, SaPolicy? RequestPolicy, bool SendsRequests, int MinimumTtl, uint CacheLimit, int RpfFailures,
        TimeSpan CountedFor, Messages In, Messages Out);

    private sealed record Messages(
        long Total, long Discarded, int QueuedBytes, long Sa, long SaRequest, long SaResponse, long Keepalive, long Notification,
        long Traceroute, long TracerouteReply, long Unknown, long Data);

    private sealed record NonStopRow(bool IsEnabled, bool IsReady);
}
