using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp peer</c>.</summary>
internal static class PeerDisplay
{
    public const string Heading = "  Peer                    AS  MsgRcvd  MsgSent OutQ PrefRcv Up/Down  State";

    public static Verb Of(BgpFamily family) => BgpCommands.Show(family,
        $"peer {family.Syntax(isImplied: true)} [ {PeerFilter.Syntax} | group-name <group:peer-group> ] [ log-info | verbose ]",
        "Show the peers that have this family: in brief, with their last rises and falls, or in full",
        (state, filter) => new Table(
            state.Topology.Bgp.Plan.Id, state.Topology.Bgp.Plan.As, Rows(state, family, filter), Ranges(state.Topology, family, filter)),
        Write, StateParts.Sessions);

    public static List<Row> Rows(RouterState state, BgpFamily family, Arguments filter)
    {
        var counts = state.Facts.OfType<BgpPathFact>().Where(path => path.Nlri.Family == family).CountBy(path => path.Peer).ToDictionary();
        var readings = new ItemTable<Reading>(state.Readings.OfType<BgpReading>());
        return
        [
            .. from peer in state.Topology.Bgp.Plan.Peers
               where peer.In(family) is not null && PeerFilter.Admits(filter, peer)
               let order = AdjRibOut.SessionOf(state.Topology, peer)
               let session = state.Facts.Find(BgpSessionFact.KeyOf(peer.Address)) as BgpSessionFact
                   ?? new(peer.Address, default, state.Now, [])
               let reading = readings.Find(new(ItemKind.BgpReading, A: peer.Address)) as BgpReading
               select new Row(peer.Address, peer.As, peer.IsExternal, peer.Options.Group, peer.Options.Description, session.State)
               {
                   DynamicRange = peer.Subnet,
                   Hindrance = order.Hindrance is "" ? null : order.Hindrance,
                   UpDown = state.Since(session.Since),
                   Routes = counts.GetValueOrDefault(peer.Address),
                   RouteLimit = order.Families.First(each => each.Family == family).Limit,
                   Timers = order.Timers,
                   HasPassword = order.Endpoint.Password is not null,
                   Terms = session.Terms,
                   Received = reading?.Received ?? [],
                   Sent = reading?.Sent ?? [],
                   OutQueue = reading?.Owed ?? 0,
                   MalformedUpdates = reading?.Flawed ?? 0,
                   History = [.. session.History.Select(each => new Event(state.Since(each.At), each.Event))],
               },
        ];
    }

    public static string LineOf(Row row) =>
        $" {(row.DynamicRange is null ? ' ' : '*')}{row.Peer,-15} {row.As,10} {row.Received.Sum(),8} {row.Sent.Sum(),8} {row.OutQueue,4} "
        + $"{row.Routes,7} {Page.Clock(row.UpDown),8} {row.State}{(row.Hindrance is BgpPeerOrder.Ignored ? "(Admin)" : "")}";

    private static List<Range> Ranges(Topology topology, BgpFamily family, Arguments filter) =>
    [
        .. from range in topology.Bgp.Plan.Ranges
           where range.In(family) is not null && PeerFilter.Touches(filter, range)
           orderby range.Subnet
           let hindrance = AdjRibOut.SessionOf(topology, range).Hindrance
           let peers = topology.Bgp.Plan.Peers.Count(peer => peer.Subnet == range.Subnet)
           select new Range(range.Subnet!.Value, range.As, peers, hindrance is "" ? null : hindrance),
    ];

    private static void Write(Page page, Table table)
    {
        if (page.IsVerbose) table.Peers.ForEach(row => WriteInFull(page, row));
        else if (page.Arguments.Has("log-info")) table.Peers.ForEach(row => WriteHistory(page, row));
        else if (table.LocalAs != 0) WriteInBrief(page, table);
    }

    private static void WriteInBrief(Page page, Table table)
    {
        page.Add($"""
             BGP local router ID: {table.RouterId}
             Local AS number: {table.LocalAs}
             Total number of peers: {table.Peers.Count,-18} Peers in established state: {table.Peers.Count(row => row.Terms is not null)}

            {(table.Ranges is [] ? "" : "  * - Dynamically created peer\n")}{Heading}
            """);
        foreach (var row in table.Peers) page.Add(LineOf(row));
        if (table.Ranges is not []) page.Add();
        foreach (var (subnet, number, peers, hindrance) in table.Ranges)
        {
            var state = hindrance is null ? $"peers: {peers}" : $"idle because {hindrance}";
            page.Add($" Dynamic address range: {subnet}, remote AS {number}, {state}");
        }
    }

    private static void WriteHistory(Page page, Row row)
    {
        page.Add($" Peer: {row.Peer}");
        foreach (var (ago, text) in row.History) page.Add($"  {Page.Clock(ago)} ago  {text}");
    }

    private static void WriteInFull(Page page, Row row)
    {
        page.Add($" Peer: {row.Peer}, remote AS {row.As}\n Type: {(row.IsExternal ? "EBGP" : "IBGP")} link");
        if (row.Description is not null) page.Add($" Peer's description: {row.Description}");
        if (row.DynamicRange is not null) page.Add($" Dynamic address range: {row.DynamicRange}");
        if (row.Group is not null) page.Add($" Group: {row.Group}");
        page.Add($" BGP current state: {row.State}, {(row.Terms is null ? "Down" : "Up")} for {Page.Clock(row.UpDown)}");
        if (row.Hindrance is not null) page.Add($" Idle because {row.Hindrance}");
        if (row.History is [.., var last]) page.Add($" BGP last event: {last.Text}");
        page.Add($" Configured: Active Hold Time: {row.Timers.Hold} sec   Keepalive Time: {row.Timers.Keepalive} sec");
        if (row.Terms is { } terms)
        {
            page.Add($"""
                 Negotiated: Active Hold Time: {terms.Timers.Hold} sec   Keepalive Time: {terms.Timers.Keepalive} sec
                 BGP version 4, remote router ID {terms.PeerId}
                 Local: {terms.Local}   Port: Local - {terms.LocalPort}   Remote - {terms.RemotePort}
                """);
            if (terms.HasRefresh) page.Add(" Peer supports BGP route refresh capability");
            if (terms.HasFourByteAs) page.Add(" Peer supports BGP route AS4 capability");
            foreach (var family in terms.Families) page.Add($" Address family {family}: advertised and received");
        }

        page.Add($" Received routes: {row.Routes}, of at most {row.RouteLimit}");
        page.Add($" Malformed Updates in this session: {row.MalformedUpdates}");
        page.Add($" Authentication type configured: {(row.HasPassword ? "MD5" : "None")}");
        page.Add($" {"Msg type",-14}{"Received",12}{"Sent",12}");
        foreach (var (index, type) in Enum.GetValues<MessageType>().Index())
        {
            page.Add($" {type,-14}{row.Received.ElementAtOrDefault(index),12}{row.Sent.ElementAtOrDefault(index),12}");
        }

        page.Add();
    }

    internal sealed record Row(Address Peer, uint As, bool IsExternal, string? Group, string? Description, BgpState State)
    {
        public Prefix? DynamicRange { get; init; }

        public string? Hindrance { get; init; }

        public TimeSpan UpDown { get; init; }

        public int Routes { get; init; }

        public int RouteLimit { get; init; }

        public required BgpTimers Timers { get; init; }

        public bool HasPassword { get; init; }

        public SessionTerms? Terms { get; init; }

        public ValueList<long> Received { get; init; }

        public ValueList<long> Sent { get; init; }

        public int OutQueue { get; init; }

        public long MalformedUpdates { get; init; }

        public ValueList<Event> History { get; init; }
    }

    internal sealed record Event(TimeSpan Ago, string Text);

    private sealed record Range(Prefix Subnet, uint As, int Peers, string? Hindrance);

    private sealed record Table(Address RouterId, uint LocalAs, List<Row> Peers, List<Range> Ranges);
}
