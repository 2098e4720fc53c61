using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Steps;

/// <summary>Judges the packets sent between the mark and this check, by their numbers, once those in flight could have arrived.</summary>
internal sealed record IntactCheck(Flow Flow, int Lost, int Duplicates) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        if (Flow.RequireSenders(Flow.Receptions(run.Network)) is { } unsent) return unsent;
        var streams = Count(run, Flow);
        var total = Tally.Sum(streams.Select(stream => stream.Tally));
        if (total.Lost <= Lost && total.Duplicated <= Duplicates && streams.TrueForAll(stream => stream.Tally.Received > 0)) return null;

        var faulty = streams.Where(stream => stream.Tally is not { Lost: 0, Duplicated: 0, Received: > 0 });
        return new(
            $"packets {Flow} reach {Flow.Host}, with at most {Lost} lost and {Duplicates} duplicated since the mark",
            Flow.List(faulty.Select(stream => $"{stream.Stream}: {stream.Tally}")));
    }

    public static List<(DataStream Stream, Tally Tally)> Count(LabRun run, Flow flow)
    {
        var receptions = flow.Receptions(run.Network);
        var ends = run.Network.Read(_ => receptions.ConvertAll(reception => reception.Stream.Sent));
        List<(DataStream Stream, Tally Tally)> streams = [];
        run.Until(() => (streams = run.Network.Read(Take)).TrueForAll(stream => stream.Tally.Lost == 0), run.Testbed.InFlight);
        return streams;

        List<(DataStream, Tally)> Take(Ledger _) =>
            [.. receptions.Zip(ends, (reception, end) => (reception.Stream, reception.Tally(reception.Stream.Marked, end)))];
    }
}
