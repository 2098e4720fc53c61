using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Steps;

/// <summary>The streams that a traffic check is about, and the host on whose wire it looks for them.</summary>
internal sealed record Flow(string Host, GroupRange Groups, string? From)
{
    /// <summary>What the host has had of each stream that was ever sent.</summary>
    public List<Reception> Receptions(Network network) => network.Read(ledger => Groups.All
        .SelectMany(ledger.StreamsTo)
        .Where(stream => From is null ? stream.Sender.Name != Host : stream.Sender.Name == From)
        .Select(stream => stream.At(Host))
        .ToList());

    /// <summary>A check of a group that nobody sends would say nothing about the network, so it fails.</summary>
    public Mismatch? RequireSenders(IEnumerable<Reception> receptions)
    {
        var unsent = Groups.All.Except(receptions.Select(reception => reception.Stream.Group)).Take(1).ToList();
        return unsent is [var group] ? new($"{From ?? "a host"} is sending to {group}", From is null ? "nobody is" : "it is not") : null;
    }

    /// <summary>A line for each of the first few streams at fault.</summary>
    public static string List(IEnumerable<string> faults)
    {
        const int Shown = 5;
        var lines = faults.ToList();
        return string.Join('\n', lines.Count > Shown ? [.. lines.Take(Shown), $"and {lines.Count - Shown} more streams"] : lines);
    }

    public override string ToString() => $"{(From is null ? "" : $"from {From} ")}to {Groups}";
}
