using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Drills;

/// <summary>What a drill measured, as far as it got.</summary>
internal sealed class DrillReport
{
    public List<(TimeSpan At, string What)> Timeline { get; } = [];

    /// <summary>The channels that flowed throughout, from a second before the kill to the end.</summary>
    public List<(Channel Channel, Tally Tally)> Channels { get; } = [];

    /// <summary>From SIGKILL until the other MPU says that it is active.</summary>
    public TimeSpan? Switchover { get; set; }

    /// <summary>From the joins that follow the kill until a packet of each has reached the receiver.</summary>
    public TimeSpan? JoinServed { get; set; }

    /// <summary>What kept the drill from its end.</summary>
    public Mismatch? Stop { get; set; }

    public Tally Total => Tally.Sum(Channels.Select(channel => channel.Tally));

    /// <summary>Why the drill failed, or null if it passed.</summary>
    public string? Fault => Stop is not null ? $"the drill stopped.\nExpected: {Stop.Expected}\nFound: {Stop.Found}"
        : Total is { Lost: 0, Duplicated: 0 } ? null
        : $"the drill lost {Total.Lost} packets and duplicated {Total.Duplicated}.";

    public override string ToString() => string.Concat(Lines().Select(line => line + '\n'));

    private static string Row(object name, object sent, object lost, object duplicated) => $"{name,-34}{sent,8}{lost,8}{duplicated,12}";

    private IEnumerable<string> Lines()
    {
        yield return "";
        if (Timeline.Count > 0) yield return "Timeline";
        foreach (var (at, what) in Timeline.OrderBy(entry => entry.At)) yield return $"{at.TotalSeconds,8:0.000} s  {what}";
        if (Channels.Count > 0)
        {
            yield return "";
            yield return Row("Channel", "sent", "lost", "duplicated");
            foreach (var (channel, tally) in Channels) yield return Row(channel, tally.Sent, tally.Lost, tally.Duplicated);
            yield return "";
        }

        if (Switchover is { } switchover) yield return $"Switchover time: {switchover.TotalMilliseconds:0} ms";
        if (JoinServed is { } served) yield return $"New join served: {served.TotalMilliseconds:0} ms";
        var verdict = Fault is null ? "Passed" : "Failed";
        yield return $"{verdict}: {Total.Sent} packets sent, {Total.Lost} lost, {Total.Duplicated} duplicated.";
    }
}
