using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Steps;

/// <summary>Counts frames through an end since the mark. A count only grows, so the check waits for its minimum and then decides.</summary>
internal sealed record WireCheck(End End, Direction Direction, Message Message, GroupRange? Groups, int Min, int? Max, TimeSpan Within)
    : Step
{
    public override Mismatch? Run(LabRun run)
    {
        var count = 0L;
        if (run.Until(() => (count = run.Network.Count(End, Direction, Message, Groups)) >= Min, Within) && !(count > Max)) return null;

        var bounds = Max is null ? $"at least {Min}" : Min == 0 ? $"at most {Max}" : $"{Min} to {Max}";
        var frames = $"{Message.Word} frames{(Groups is null ? "" : $" for {Groups}")}";
        return new($"{bounds} {frames} {(Direction is Direction.Out ? "out of" : "into")} {End} since the mark", $"{count}");
    }
}
