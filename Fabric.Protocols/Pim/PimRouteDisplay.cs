using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Sparse;

namespace Fabric.Protocols.Pim;

/// <summary>The routing entries with their trees' details. <see cref="EntryFlags"/> says what each flag means.</summary>
internal static class PimRouteDisplay
{
    private static readonly EntryFlags[] Shown = [.. Enum.GetValues<EntryFlags>().Where(flag => flag > EntryFlags.Unlisted)];

    private static readonly (string Word, TreeProtocol Protocol)[] Modes =
        [("bidir", TreeProtocol.PimBidir), ("dm", TreeProtocol.PimDm), ("sm", TreeProtocol.PimSm), ("ssm", TreeProtocol.PimSsm)];

    public static Verb Of(string name, Family family) => Displays.Show(
        family,
        $"{name} routing-table [ {EntryFilter.Syntax(family)} | flags {{ act | loc{family.Pick(" | msdp | 2msdp", "")} | niif"
            + " | nonbr | rpt | spt | swt | wc } | fsm"
            + $" | mode {{ {string.Join(" | ", Modes.Select(mode => mode.Word))} }}{family.Pick(" | proxy", "")} ] *",
        "Show the PIM routing table",
        (state, filter) => Rows(state, family, filter),
        Write,
        StateParts.Entries | StateParts.Forwarder);

    private static string NameOf(EntryFlags flag) => flag is EntryFlags.ToMsdp ? "2msdp" : Page.Name(flag);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        // A source-specific entry needs no flow, so the forwarder's counter speaks for it.
        var counted = state.Readings.OfType<EntryReading>().Where(reading => reading.Packets > 0)
            .Select(reading => (reading.Entry.Incoming, reading.Entry.Channel)).ToHashSet();
        var facts = filter.Has("fsm") ? state.Facts.OfType<TreeFact>().ToLookup(fact => fact.Channel) : null;
        var flags = Shown.Select(NameOf).Concat(["niif", "nonbr"]).Where(filter.Has).ToList();
        return
        [
            .. from entry in new EntryFilter(family, filter).Of(state)
               where !entry.IsProxied && Modes.All(mode => !filter.Has(mode.Word) || mode.Protocol == entry.Protocol)
               where entry.Upstream?.Vector is not null || !filter.Has("proxy")
               let isCounted = entry is { Protocol: TreeProtocol.PimSsm, Upstream: { } path }
                   && counted.Contains((path.Interface, entry.Channel))
               let states = facts is null ? null : StatesOf(state, entry, facts[entry.Channel]).ToList()
               let row = RowOf(state, entry, isCounted) with { States = states }
               where flags.TrueForAll(flag => row.Flags.Contains(flag, StringComparer.OrdinalIgnoreCase))
               select row,
        ];
    }

    private static Row RowOf(RouterState state, RouteEntry entry, bool isCounted)
    {
        var (path, all) = (entry.Upstream, entry.Flags | (isCounted ? EntryFlags.Act : 0));
        List<string> flags = [.. Shown.Where(flag => all.HasFlag(flag)).Select(flag => NameOf(flag).ToUpperInvariant())];
        if (path is null && !entry.Channel.Source.IsAny) flags.Add("NIIF");
        if (path is { Gateway: not null, Prime: null }) flags.Add("NONBR");
        var downstreams = entry.Downstreams.Select(downstream =>
            new DownstreamRow(downstream.Interface, downstream.Protocol, state.Since(downstream.Since), ExpiryOf(downstream)));
        return new(
            entry.Channel.Source, entry.Channel.Group, entry.Rp, entry.Rp is { } rp && state.Topology.OwnAddresses.Contains(rp),
            entry.Protocol, flags, state.Since(entry.Since), path?.Interface, path?.Neighbor ?? path?.Gateway, path?.Prime,
            [.. downstreams])
        {
            Vector = path?.Vector,
        };

        TimeSpan? ExpiryOf(Downstream downstream) => downstream.Protocol is not (TreeProtocol.Igmp or TreeProtocol.Mld)
            && state.Facts.Find(JoinFact.KeyOf(downstream.Interface, entry.Channel, entry.Rp.GetValueOrDefault())) is JoinFact join
                ? state.Until(join.Due)
                : null;
    }

    /// <summary>Each state machine that is out of its initial state, by the RFCs' names.</summary>
    private static IEnumerable<StateRow> StatesOf(RouterState state, RouteEntry entry, IEnumerable<TreeFact> facts)
    {
        var fromFacts = facts.Select(fact => fact switch
        {
            JoinFact join when !join.Channel.Source.IsAny || join.Rp == entry.Rp =>
                Of(fact, "Downstream", join.PruneAt.IsNever ? "Join" : "Prune-Pending", join.Due),
            RptPruneFact prune => Of(fact, "Downstream RPT", prune.ShapesTree ? "Prune" : "Prune-Pending", prune.Due),
            PruneFact prune => Of(fact, "Downstream", prune.ShapesTree ? "Pruned" : "PrunePending", prune.Due),
            UpstreamFact upstream => Of(fact, "Upstream", $"{upstream.State}", upstream.Timer),
            AssertFact assert => Of(fact, "Assert", assert.Rival is { } rival ? $"Loser to {rival.Address}" : "Winner", assert.Due),
            SuppressionFact stopped => Of(fact, "Register", stopped.IsProbing ? "Join-Pending" : "Prune", stopped.Due),
            RegisteredFact registered => Of(fact, "RP", $"Registered by {registered.Dr}", registered.Due),
            _ => null,
        });
        var fromOrders = entry.Items.Select(item => item switch
        {
            UpstreamJoinOrder => Of(item, "Upstream", "Joined", Instant.Never),
            RptPruneOrder => Of(item, "Upstream RPT", "Pruned", Instant.Never),
            RegisterOrder when entry.Downstreams.Any(each => each.Interface == item.Key.Interface) =>
                Of(item, "Register", "Join", Instant.Never),
            _ => null,
        });
        return fromFacts.Concat(fromOrders).OfType<StateRow>()
            .OrderBy(row => row.Interface).ThenBy(row => row.Machine, StringComparer.Ordinal);

        StateRow Of(Item item, string machine, string name, Instant due) => new(item.Key.Interface, machine, name, state.Until(due));
    }

    private static void Write(Page page, List<Row> rows)
    {
        var shared = rows.Count(row => row.Source.IsAny);
        page.Add($" Total {shared} (*, G) entry; {rows.Count - shared} (S, G) entry");
        foreach (var row in rows)
        {
            page.Add($"\n {new Channel(row.Source, row.Group)}");
            var rp = $"{Page.OrNull(row.Rp)}{(row.IsRp ? " (local)" : "")}";
            if (row.Protocol is TreeProtocol.PimSm or TreeProtocol.PimBidir) page.Add($"     RP: {rp}");
            page.Add($"""
                     Protocol: {Page.Name(row.Protocol)}, {string.Join(' ', row.Flags.Prepend("Flag:"))}
                     UpTime: {Page.Clock(row.Uptime)}
                     Upstream interface: {(row.Upstream == InterfaceName.RegisterTunnel ? "Register" : row.Upstream ?? InterfaceName.None)}
                         Upstream neighbor: {Page.OrNull(row.UpstreamNeighbor)}
                         RPF prime neighbor: {Page.OrNull(row.RpfPrimeNeighbor)}
                """);
            if (row.Vector is { } vector) page.Add($"         RPF vector: {vector}");
            page.Add($"     Downstream interface(s) information:{(row.Downstreams is [] ? " None" : "")}");
            if (row.Downstreams is not []) page.Add($"     Total number of downstreams: {row.Downstreams.Count}");
            foreach (var (index, each) in row.Downstreams.Index())
            {
                page.Add($"         {index + 1}: {each.Interface}");
                var (uptime, expires) = (Page.Clock(each.Uptime), Page.Clock(each.Expires));
                page.Add($"             Protocol: {Page.Name(each.Protocol)}, UpTime: {uptime}, Expires: {expires}");
            }

            if (row.States is not null) page.Add($"     FSM information:{(row.States is [] ? " None" : "")}");
            foreach (var each in row.States ?? [])
            {
                page.Add($"         {each.Interface}: {each.Machine}: {each.State}, Timer: {Page.Clock(each.Timer)}");
            }
        }
    }

    private sealed record Row(
        Address Source, Address Group, Address? Rp, bool IsRp, TreeProtocol Protocol, List<string> Flags, TimeSpan Uptime,
        InterfaceName? Upstream, Address? UpstreamNeighbor, Address? RpfPrimeNeighbor, List<DownstreamRow> Downstreams)
    {
        public Address? Vector { get; init; }

        public List<StateRow>? States { get; init; }
    }

    private sealed record DownstreamRow(InterfaceName Interface, TreeProtocol Protocol, TimeSpan Uptime, TimeSpan? Expires);

    private sealed record StateRow(InterfaceName Interface, string Machine, string State, TimeSpan? Timer);
}
