using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Drills;

/// <summary>One stream at one host, from before the first fault to the end.</summary>
internal sealed record ChannelResult(Channel Channel, string Host, Tally Tally);

/// <summary>What became of the packets that were sent in a span of time.</summary>
internal sealed record TrafficSample(TimeSpan From, TimeSpan To, Tally Tally);

/// <summary>One fault and its mending, as far as it got.</summary>
internal sealed record Round(int Number, Fault Fault, IReadOnlyList<CardId> Cards, TimeSpan At)
{
    /// <summary>From the fault until the other MPU says that it is active.</summary>
    public TimeSpan? Switchover { get; set; }

    /// <summary>From the fault until a packet of each channel that was then joined has reached the receiver.</summary>
    public TimeSpan? JoinServed { get; set; }

    /// <summary>From the mending until every card is at work.</summary>
    public TimeSpan? Recovery { get; set; }

    /// <summary>Of the packets sent until the next fault.</summary>
    public Tally Tally { get; set; }

    public long? JournalBytes { get; set; }

    /// <summary>Each card's resident memory at the end.</summary>
    public Dictionary<string, long> MemoryBytes { get; } = [];

    public string FaultName => Fault.ToString().ToLowerInvariant();

    public string Title => $"{FaultName} {string.Join(", ", Cards)}";
}

/// <summary>The median, 99th percentile and greatest of some times, by nearest rank.</summary>
internal sealed record Spread(TimeSpan Median, TimeSpan P99, TimeSpan Max)
{
    public static Spread? Of(IEnumerable<TimeSpan?> times)
    {
        var sorted = times.OfType<TimeSpan>().Order().ToList();
        TimeSpan Rank(int percent) => sorted[(sorted.Count * percent + 99) / 100 - 1];
        return sorted is [] ? null : new(Rank(50), Rank(99), sorted[^1]);
    }

    public override string ToString() => Median == Max
        ? $"{Max.TotalMilliseconds:0} ms"
        : $"{Median.TotalMilliseconds:0} ms at the median, {P99.TotalMilliseconds:0} ms at the 99th percentile";
}

/// <summary>What a drill measured, as far as it got. Its text is what a terminal shows.</summary>
internal sealed record DrillReport(string Lab, string Device, string Testbed, DrillOptions Options)
{
    private const int MostChannelsShown = 10;

    private readonly List<(TimeSpan At, string What)> timeline = [];

    public IEnumerable<(TimeSpan At, string What)> Timeline => timeline.OrderBy(entry => entry.At);

    public List<Round> Rounds { get; } = [];

    public List<ChannelResult> Channels { get; } = [];

    public List<TrafficSample> Traffic { get; } = [];

    /// <summary>Hellos with a new generation ID, on any link.</summary>
    public int NeighborRestarts { get; set; }

    /// <summary>BGP and MSDP connections that ended, on any link.</summary>
    public int SessionResets { get; set; }

    /// <summary>What kept the drill from its end.</summary>
    public Mismatch? Stop { get; set; }

    public Spread? Switchover => Spread.Of(Rounds.Select(round => round.Switchover));

    public Spread? JoinServed => Spread.Of(Rounds.Select(round => round.JoinServed));

    public Tally Total => Tally.Sum(Channels.Select(channel => channel.Tally));

    /// <summary>Why the drill failed, or null if it passed.</summary>
    public string? Failure => Stop is not null ? $"the drill stopped.\nExpected: {Stop.Expected}\nFound: {Stop.Found}"
        : Total is { Lost: 0, Duplicated: 0 } ? null
        : $"the drill lost {Total.Lost} packets and duplicated {Total.Duplicated}.";

    public string Verdict =>
        $"{(Failure is null ? "Passed" : "Failed")}: {Total.Sent} packets sent, {Total.Lost} lost, {Total.Duplicated} duplicated.";

    /// <summary>The figures of the whole drill, a line for each.</summary>
    public IEnumerable<string> Summary()
    {
        if (Switchover is { } switchover) yield return $"Switchover time: {switchover}";
        if (Rounds is []) yield break;
        yield return $"New join served: {JoinServed?.ToString() ?? "not measured"}";
        yield return $"Neighbor restarts: {NeighborRestarts}. Session resets: {SessionResets}.";
        if (Rounds is [{ JournalBytes: not null } first, .., { JournalBytes: not null } last])
        {
            yield return $"Memory of all cards: {first.MemoryBytes.Values.Sum() >> 20} MiB after the first round, "
                + $"{last.MemoryBytes.Values.Sum() >> 20} MiB after the last";
            yield return $"Journal: {first.JournalBytes >> 10} KiB after the first round, {last.JournalBytes >> 10} KiB after the last";
        }
    }

    /// <summary>Those that fared worst come first.</summary>
    public IEnumerable<ChannelResult> Worst(int count) =>
        Channels.OrderByDescending(channel => channel.Tally.Lost + channel.Tally.Duplicated).Take(count);

    public void Note(TimeSpan at, string what) => timeline.Add((at, what));

    public override string ToString() => string.Concat(Lines().Concat(Summary()).Append(Verdict).Select(line => line + '\n'));

    private static string Row(object name, object sent, object lost, object duplicated) => $"{name,-46}{sent,10}{lost,8}{duplicated,12}";

    private IEnumerable<string> Lines()
    {
        yield return "";
        if (timeline.Count > 0) yield return "Timeline";
        foreach (var (at, what) in Timeline) yield return $"{at.TotalSeconds,8:0.000} s  {what}";
        if (Channels is []) yield break;
        yield return "";
        yield return Row("Channel", "sent", "lost", "duplicated");
        foreach (var (channel, host, tally) in Worst(MostChannelsShown))
            yield return Row($"{channel} at {host}", tally.Sent, tally.Lost, tally.Duplicated);
        if (Channels.Count > MostChannelsShown) yield return $"and {Channels.Count - MostChannelsShown} more";
        yield return "";
    }
}
