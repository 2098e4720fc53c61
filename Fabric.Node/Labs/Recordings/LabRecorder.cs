using System.Text.Json;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Recordings;

/// <summary>
/// Records a run for the web page: what crosses each cable, what the hosts have joined, and each device's cards and entries.
/// In virtual time the run is the same, frame for frame, as without it.
/// </summary>
internal sealed class LabRecorder : IDisposable
{
    public const int MaxGroups = 256;
    private const int MaxInstances = 8;

    private readonly LabPlan plan;
    private readonly RecordedTestbed testbed;
    private readonly WireTap tap;
    private readonly List<RecordedNode> nodes;
    private readonly List<List<RecordedEnd>> links;
    private readonly Dictionary<End, string> places = [];
    private readonly Dictionary<Address, RecordedGroup> groups = [];
    private readonly List<TimeSpan> stepsBegan = [];
    private HashSet<(Address Group, End End)> busy = [];
    private TimeSpan sampled;
    private bool hasMoreGroups;

    public LabRecorder(LabPlan plan, ITestbed inner)
    {
        (this.plan, testbed, tap) = (plan, new(inner, Sample), new(Admit));
        Run = new(Lab, testbed) { OnStep = () => stepsBegan.Add(testbed.Now) };
        nodes =
        [
            .. Lab.Devices.Select(device => new RecordedNode(device.Name, IsHost: false, [])),
            .. Lab.Hosts.Select(host => new RecordedNode(host.Name, IsHost: true, host.Addresses)),
        ];
        links = [.. Lab.Links.Select((ends, link) => ends.Select((end, at) => Place(end, $"{link}.{at}")).ToList())];

        // The groups that are sent to come first, since a lab may join many thousands beside them.
        var named = Lab.Steps.OfType<SendStep>().Select(step => step.Groups)
            .Concat(Lab.Steps.OfType<JoinStep>().Select(step => step.Groups));
        foreach (var group in named.Select(range => range.First).Concat(named.SelectMany(range => range.All.Take(MaxGroups + 1))))
            Admit(group);
        lock (inner.Network.Gate) inner.Network.Tap = tap.See;
    }

    /// <summary>The steps must be run on this.</summary>
    public LabRun Run { get; }

    private Lab Lab => plan.Lab;

    public Recording Finish(LabFailure? failure)
    {
        if (testbed.Now > sampled) Sample();
        var steps = Lab.Steps.Select((step, at) =>
            new RecordedStep(step.Line, step.Text, at < stepsBegan.Count ? (long)stepsBegan[at].TotalMilliseconds : null));
        return new(
            Lab.Name, (long)sampled.TotalMilliseconds, nodes, links, [.. steps], [.. groups.Values], hasMoreGroups,
            failure is (var number, _, var mismatch) ? new(number, mismatch.Expected, mismatch.Found, mismatch.Why) : null);
    }

    public void Dispose()
    {
        lock (testbed.Network.Gate) testbed.Network.Tap = null;
        testbed.Dispose();
    }

    private static Track<T> TrackOf<T>(Dictionary<string, Track<T>> tracks, string name) =>
        tracks.TryGetValue(name, out var track) ? track : tracks[name] = [];

    private static Address GroupOf(JsonElement row) => Address.Parse(row.GetProperty("group").GetString()!);

    private static RecordedEntry EntryOf(string? vpn, JsonElement row) => new(
        vpn, row.GetProperty("source").GetString(), row.GetProperty("protocol").GetString(), row.GetProperty("incoming").GetString(),
        row.GetProperty("neighbor").GetString(), [.. row.GetProperty("outgoing").EnumerateArray().Select(each => each.GetString())]);

    private RecordedEnd Place(End end, string place)
    {
        places[end] = place;
        return end.IsHost ? new(end.Node, null, null) : new(end.Node, end.Port, end.Port.Brief);
    }

    private bool Admit(Address group)
    {
        if (groups.Count < MaxGroups) groups.TryAdd(group, new(group));
        hasMoreGroups |= !groups.ContainsKey(group);
        return groups.ContainsKey(group);
    }

    private void Sample()
    {
        var now = testbed.Now;
        var known = testbed.Network.Read(_ => SampleNetwork(now));
        sampled = now;
        foreach (var (node, device) in nodes.Zip(plan.Devices))
        {
            var cards = testbed.ChassisOf(device.Name).Status();
            node.Cards.Set(now, [.. cards.Select(card => new RecordedCard(card.Card.Role, card.Card.Slot, card.State))]);
            if (!testbed.Answers(device.Name)) continue;

            var entries = EntriesOf(device, known).ToLookup(row => row.Group, row => row.Entry);
            foreach (var group in known.Where(group => entries.Contains(group.Group) || group.Entries.ContainsKey(device.Name)))
                TrackOf(group.Entries, device.Name).Set(now, [.. entries[group.Group]]);
        }
    }

    /// <summary>Returns the groups that are known so far.</summary>
    private List<RecordedGroup> SampleNetwork(TimeSpan now)
    {
        var (network, sent) = (testbed.Network, tap.Take(now - sampled));
        foreach (var key in busy.Union(sent.Keys).Where(key => places.ContainsKey(key.End)))
            TrackOf(groups[key.Group].Sent, places[key.End]).Set(now, sent.GetValueOrDefault(key));
        busy = [.. sent.Keys];

        foreach (var (end, recorded) in Lab.Links.SelectMany(link => link).Zip(links.SelectMany(link => link)))
            recorded.State.Set(now, network.Plugs[end] is { HasCarrier: true, IsEnabled: true } plug ? plug.State : LinkState.Down);

        foreach (var (group, host) in groups.Values.SelectMany(group => Lab.Hosts.Select(host => (group, host))))
        {
            var hasJoined = !network.FilterOf(host, group.Group).IsNothing;
            if (hasJoined || group.Joined.ContainsKey(host.Name)) TrackOf(group.Joined, host.Name).Set(now, hasJoined);
        }

        return [.. groups.Values];
    }

    private IEnumerable<(Address Group, RecordedEntry Entry)> EntriesOf(DevicePlan device, List<RecordedGroup> known) =>
        from vpn in device.Configuration.Settings.Instances.Take(MaxInstances + 1).Select(instance => instance.Vpn)
        from ofFamily in known.GroupBy(each => each.Group.Family, each => each.Group)
        let command = $"display {ofFamily.Key.Pick("", "ipv6 ")}multicast{(vpn is null ? "" : $" vpn-instance {vpn}")} entries"
        from row in RowsOf(device.Name, command, [.. ofFamily.Order()])
        select (GroupOf(row), EntryOf(vpn, row));

    /// <summary>
    /// One page is usually the whole table. Of a larger one, each further page begins at the next group that is recorded.
    /// </summary>
    private IEnumerable<JsonElement> RowsOf(string device, string command, List<Address> wanted)
    {
        for (var start = ""; Run.Type(device, $"{command} limit {MaxGroups} {start}", json: true) is { Ok: true } reply;)
        {
            var page = JsonElement.Parse(reply.Output);
            var rows = page.GetProperty("entries").EnumerateArray().ToList();
            foreach (var row in rows) yield return row;
            if (!page.GetProperty("hasMore").GetBoolean()) yield break;

            wanted.RemoveAll(group => group <= GroupOf(rows[^1]));
            if (wanted is []) yield break;
            var before = new UInt128(wanted[0].High, wanted[0].Low) - 1;
            start = $"after {new Address((ulong)(before >> 64), (ulong)before)} {new Prefix(Address.Any(wanted[0].Family), 0).Last}";
        }
    }
}
