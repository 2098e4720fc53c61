using Fabric.Node.Labs.Explaining;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Steps;

/// <summary>Holds once the last second's worth of each stream, all of it sent since the check began, has arrived exactly once.</summary>
internal sealed record FlowingCheck(Flow Flow, TimeSpan Within) : Step
{
    private const int FewestPackets = 5;
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(1);

    public override Mismatch? Run(LabRun run)
    {
        var (network, inFlight) = (run.Network, run.Testbed.InFlight);
        var receptions = Flow.Receptions(network).FindAll(reception => reception.Stream.IsSending);
        if (Flow.RequireSenders(receptions) is { } unsent) return unsent;

        var began = run.Testbed.Now;
        var spans = network.Read(_ => receptions.ConvertAll(reception => (Reception: reception, First: reception.Stream.Sent)));
        var shortest = receptions.Max(reception => TimeSpan.FromSeconds((Needed(reception) + 1) / reception.Stream.Shape.Rate));
        var held = run.Until(
            () => run.Testbed.Now - began >= Window && network.Read(_ => spans.TrueForAll(IsFlowing)),
            Within > shortest ? Within : shortest + inFlight);
        if (held) return null;

        // The streams go on while the way is walked, so the counts are taken first.
        var faulty = network.Read(_ => spans.Where(span => !IsFlowing(span)).DefaultIfEmpty(spans[0])
            .Select(span => (span.Reception.Stream, Tally: span.Reception.Tally(span.First, span.Reception.Stream.Sent))).ToList());
        return new(
            $"for a second, each packet {Flow} reaches {Flow.Host} exactly once, within {Within.TotalSeconds} s",
            Flow.List(faulty.Select(each => $"{each.Stream}: {each.Tally}")))
        {
            Why = run.Lab.Devices.Count == 0 || !faulty[0].Stream.Group.IsRoutableGroup ? null
                : $"{Walker.From(run, run.Lab.Hosts.First(host => host.Name == Flow.Host), faulty[0].Stream.Channel)}",
        };

        bool IsFlowing((Reception Reception, int First) span)
        {
            var (reception, stream) = (span.Reception, span.Reception.Stream);
            var (first, end) = (reception.Next - Needed(reception), reception.Next);
            var isCurrent = stream.Sent - end <= Math.Ceiling(inFlight.TotalSeconds * stream.Shape.Rate);
            return isCurrent && first >= span.First && reception.Tally(first, end) is { Lost: 0, Duplicated: 0 };
        }
    }

    private static int Needed(Reception reception) => Math.Max(FewestPackets, (int)Math.Ceiling(reception.Stream.Shape.Rate));
}
