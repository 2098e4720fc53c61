using Fabric.Protocols.Commands;

namespace Fabric.Node.Labs.Steps;

internal sealed record ConfigureStep(string Device, string Lines, bool Refused) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        // A chassis that cannot answer has refused nothing, so it has first to accept an empty line.
        if (Refused && run.Type(Device, "") is { Ok: false } silence) return new("a line is refused", silence.Output);
        var reply = run.Type(Device, Lines, ShellMode.Configure);
        if (Refused) return reply.Ok ? new("a line is refused", "every line was accepted") : null;
        return reply.Ok ? null : new("every line is accepted", reply.Output);
    }
}

internal sealed record RunStep(string Device, string Command) : Step
{
    public override Mismatch? Run(LabRun run) =>
        run.Type(Device, Command) is { Ok: false } reply ? new("the command is accepted", reply.Output) : null;
}

internal sealed record DisplayCheck(
    string Device,
    string Command,
    IReadOnlyList<OutputBlock> Shows,
    IReadOnlyList<OutputBlock> Lacks,
    TimeSpan Within) : Step
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    public override Mismatch? Run(LabRun run)
    {
        Mismatch? mismatch = null;
        run.Until(() => (mismatch = Compare(run.Type(Device, Command))) is null, Within, Interval);
        return mismatch;
    }

    private Mismatch? Compare(ShellReply reply)
    {
        if (!reply.Ok) return new("the command is accepted", reply.Output);
        var lines = OutputLine.Split(reply.Output);
        var found = lines.Count == 0 ? "no output" : reply.Output;
        if (Shows.FirstOrDefault(block => !block.IsIn(lines)) is { } missing) return new($"output that shows\n{missing.Text}", found);
        return Lacks.FirstOrDefault(block => block.IsIn(lines)) is { } present ? new($"output that lacks\n{present.Text}", found) : null;
    }
}
