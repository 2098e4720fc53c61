namespace Fabric.Node.Labs.Steps;

/// <summary>One thing that a lab does or checks. It knows the testbed only through <see cref="LabRun"/>.</summary>
internal abstract record Step
{
    public int Line { get; init; }

    /// <summary>The step as the file has it, on one line.</summary>
    public string Text { get; init; } = "";

    /// <summary>Null if the step did its work, or held.</summary>
    public abstract Mismatch? Run(LabRun run);
}

/// <summary>Why a step failed. Either part may have several lines.</summary>
internal sealed record Mismatch(string Expected, string Found)
{
    /// <summary>What <c>explain</c> says of it.</summary>
    public string? Why { get; init; }

    public string Describe() =>
        $"  expected: {Indented(Expected)}\n  found:    {Indented(Found)}{(Why is null ? "" : $"\n  explain:  {Indented(Why)}")}";

    private static string Indented(string text) => text.TrimEnd().ReplaceLineEndings("\n            ");
}

/// <summary>A step that cannot fail.</summary>
internal abstract record ActionStep : Step
{
    public sealed override Mismatch? Run(LabRun run)
    {
        Act(run);
        return null;
    }

    protected abstract void Act(LabRun run);
}
