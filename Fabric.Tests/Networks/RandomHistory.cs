using Fabric.Node.Labs.Steps;

namespace Fabric.Tests.Networks;

/// <summary>Random events on a network, and after each round of them the checks that the oracle gives, as the steps of a lab.</summary>
internal sealed class RandomHistory(RandomNetwork network, Random random)
{
    private const int Rounds = 3, Groups = 2;

    /// <summary>Longer than a Join is held, so that what a broken link left behind has gone.</summary>
    private const string SettlingTime = "5m";

    /// <summary>Longer than an Assert or a dense-mode Prune lasts, so that each is seen to be renewed.</summary>
    private const string WatchingTime = "220s";

    private readonly int[] sources = [.. Enumerable.Range(0, network.Hosts.Count).OrderBy(_ => random.Next()).Take(2)];
    private readonly Dictionary<(int Host, int Group), int[]> members = [];
    private readonly HashSet<(int Source, int Group)> streams = [];

    public List<string> Steps { get; } = [];

    /// <summary>Checks that a lab file cannot say, by the number of the step that each stands in for.</summary>
    public Dictionary<int, Step> OwnChecks { get; } = [];

    public RandomHistory Write()
    {
        for (var round = 0; round < Rounds; round++)
        {
            for (var events = round == 0 ? 16 : 10; events > 0; events--)
            {
                Happen(random.Next(round == 0 && events > 8 ? 5 : 10));
                Steps.Add($"wait: {(random.Next(3) == 0 ? random.Next(1, 300) : random.Next(300, 12_000))}ms");
            }

            Check();
        }

        foreach (var (host, group) in members.Keys.ToList()) ToggleMember(host, group);
        foreach (var (source, group) in streams.ToList()) ToggleStream(source, group);
        Steps.Add("wait: 10m");
        for (var router = 0; router < network.Routers; router++)
        {
            Shows(router, "pim routing-table", "Total 0 (*, G) entry; 0 (S, G) entry");
            Shows(router, "multicast forwarding-table", "Total 0 entries, 0 matched");
        }

        return this;
    }

    private void Shows(int router, string display, string line) =>
        Steps.Add($"display: {{ device: R{router}, command: display {network.V}{display}, shows: [\"{line}\"] }}");

    private T Pick<T>(IEnumerable<T> some) => some.ElementAt(random.Next(some.Count()));

    private void Happen(int kind)
    {
        if (kind < 3) ToggleMember(Pick(Enumerable.Range(0, network.Hosts.Count).Except(sources)), random.Next(1, Groups + 1));
        else if (kind < 5) ToggleStream(Pick(sources), random.Next(1, Groups + 1));
        else if (kind < 8) ToggleLink(Pick(network.Segments.Where(segment => segment.Routers.Length > 1)));
        else if (kind == 8 && network.HasRp) MoveRp(random.Next(network.Routers));
        else if (network.Redundant.Length > 0) Kill(Pick(network.Redundant));
    }

    private void ToggleMember(int host, int group)
    {
        var fields = $"host: H{host}, group: \"{network.Group(group)}\"";
        if (members.Remove((host, group)))
        {
            Steps.Add($"leave: {{ {fields} }}");
            return;
        }

        var (named, kind) = (Pick(sources), network.Mode is Mode.SourceSpecific ? 0 : random.Next(5));
        members[(host, group)] = kind switch { 0 => [named], 1 => [.. sources.Except([named])], _ => sources };
        var filter = kind > 1 ? "" : $", {(kind == 0 ? "sources" : "exclude")}: [\"{network.HostAddress(named)}\"]";
        Steps.Add($"join: {{ {fields}{filter} }}");
    }

    private void ToggleStream(int source, int group)
    {
        var fields = $"host: H{source}, group: \"{network.Group(group)}\"";
        var starts = streams.Add((source, group)) || !streams.Remove((source, group));
        Steps.Add(starts ? $"send: {{ {fields}, rate: 1 }}" : $"stop: {{ {fields} }}");
    }

    /// <summary>An end stays down unless that parts the network or cuts hosts off; then it only flaps.</summary>
    private void ToggleLink(Segment segment)
    {
        var router = segment.Down.Count > 0 ? segment.Down.First() : Pick(segment.Routers);
        var end = RandomNetwork.End(router, segment);
        if (segment.Down.Add(router))
        {
            Steps.Add($"link: {{ end: {end}, state: down }}");
            if (network.Graph.IsConnected && random.Next(3) > 0) return;
            Steps.Add($"wait: {random.Next(1, 20_000)}ms");
        }

        segment.Down.Remove(router);
        Steps.Add($"link: {{ end: {end}, state: up }}");
    }

    private void MoveRp(int next)
    {
        if (next == network.Rp) return;
        var (undo, add) = ($"undo {network.RpLine(network.Rp).Replace(" bidir", "", StringComparison.Ordinal)}", network.RpLine(next));
        var changes = network.UsesBsr
            ? [(next, add), (network.Rp, undo)]
            : Enumerable.Range(0, network.Routers).Select(router => (router, $"{undo}\\n {add}")).ToArray();
        random.Shuffle(changes);
        foreach (var (router, lines) in changes)
        {
            Steps.Add($"configure: {{ device: R{router}, lines: \"{network.V}pim\\n {lines}\" }}");
            Steps.Add($"wait: {random.Next(1, 2000)}ms");
        }

        network.Rp = next;
    }

    private void Kill(int router)
    {
        var slots = network.Segments.Where(segment => segment.Routers.Contains(router)).Select(segment => $"slot {1 + segment.Number % 2}");
        var card = Pick(["active-mpu", "active-mpu", "active-mpu", "all-mpus", "all", Pick(slots)]);
        Steps.Add($"kill: {{ device: R{router}, card: {card} }}");
        Steps.Add($"wait: {random.Next(1, 8000)}ms");
        Steps.Add($"start: {{ device: R{router}, card: {card} }}");
        Steps.Add("wait: 1s");
    }

    private void Check()
    {
        Steps.Add($"wait: {SettlingTime}");
        AddOwn(new NoStorm(network));
        Steps.AddRange("mark: {}", $"wait: {WatchingTime}");
        for (var group = 1; group <= Groups; group++)
        {
            var address = $"group: \"{network.Group(group)}\"";
            var (allowed, ends) = (new HashSet<Segment>(), new HashSet<Segment>());
            foreach (var source in sources.Where(source => streams.Contains((source, group))))
            {
                var hosts = members.Where(each => each.Key.Group == group && each.Value.Contains(source))
                    .Select(each => each.Key.Host).ToList();
                Steps.AddRange(hosts.Select(host => $"intact: {{ host: H{host}, {address}, from: H{source} }}"));

                // A bidirectional tree cannot tell sources apart.
                if (network.Mode is Mode.Bidir) hosts = [.. members.Keys.Where(each => each.Group == group).Select(each => each.Host)];
                var (from, lans) = (network.Hosts[source], hosts.Select(host => network.Hosts[host]).ToList());
                ends.UnionWith(lans);
                if (network.Mode is Mode.Bidir) ends.UnionWith(network.Graph.Between(from.Attached, [network.Rp]));
                allowed.UnionWith(TreeOf(from, [.. lans.SelectMany(lan => lan.Attached)]).Concat(ends));
            }

            var outside = network.Segments.Except(allowed)
                .SelectMany(segment => segment.Routers.Select(router => RandomNetwork.End(router, segment)));
            Steps.AddRange(outside.Select(end => $"wire: {{ end: {end}, message: data, {address}, max: 0 }}"));
            AddOwn(new NoDeadEnds(network, Address.Parse(network.Group(group)), [.. allowed.Except(ends)]));
        }
    }

    private void AddOwn(Step check)
    {
        OwnChecks[Steps.Count] = check;
        Steps.Add("wait: 1ms");
    }

    /// <summary>The segments that may lie between a source's LAN and the routers of its members' LANs.</summary>
    private IEnumerable<Segment> TreeOf(Segment from, int[] to) => network.Mode switch
    {
        _ when to.Length == 0 => [],
        Mode.Bidir => network.Graph.Between(to, [network.Rp]),

        // Any router may have moved to the source's tree, for its own members or because it won an Assert.
        Mode.MixedTrees => network.Graph.Between(to, [network.Rp])
            .Union(network.Graph.Between(Enumerable.Range(0, network.Routers), from.Attached)),
        _ => network.Graph.Between(to, from.Attached),
    };
}
