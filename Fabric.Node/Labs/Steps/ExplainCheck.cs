using Fabric.Node.Labs.Explaining;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;

namespace Fabric.Node.Labs.Steps;

/// <summary>Walks a stream's way, and holds if that finds the expected cause. It may then type what was suggested.</summary>
internal sealed record ExplainCheck(LabHost Host, Channel Channel, Cause Cause, string? At, bool Mends) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        var walk = Walker.From(run, Host, Channel);
        var culprit = walk.Culprit;
        var expected = Cause is Cause.None ? "nothing is in the way" : $"the cause is {Page.Name(Cause)}{(At is null ? "" : $", at {At}")}";
        if ((culprit?.Cause ?? Cause.None) != Cause || (At is not null && At != culprit?.Node)) return new(expected, $"{walk}");

        if (!Mends) return null;
        if (culprit is not { Remedy: [_, ..] remedy }) return new("a command is suggested", $"{walk}");
        var reply = run.Type(culprit.Node, string.Join('\n', remedy), ShellMode.Configure);
        return reply.Ok ? null : new("the suggested command is accepted", $"{reply.Output}{walk}");
    }
}
