using Fabric.Protocols.Policies;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>
/// The route policies of a file that have a condition which Fabric lacks. Without it a node would match more, so such a policy is
/// left out whole, and then permits nothing.
/// </summary>
internal sealed class UnreadPolicies
{
    private readonly HashSet<string> names = [];
    private readonly List<(string Name, FileLine Line)> parts = [];

    /// <summary>The lines that were understood, of the policies that are left out.</summary>
    public IEnumerable<FileLine> LinesLeftOut => parts.Where(part => names.Contains(part.Name)).Select(part => part.Line);

    /// <summary>Notes a line that was applied, with the view that it left the editor in.</summary>
    public void Accept(FileLine line, Editor editor)
    {
        if (OpenIn(editor) is { } name) parts.Add((name, line));
    }

    public void Reject(FileLine line, Editor editor)
    {
        if (OpenIn(editor) is { } name && line.Text.StartsWith("if-m", StringComparison.OrdinalIgnoreCase)) names.Add(name);
    }

    public Section RemoveFrom(Section root) =>
        root.Rebuild(each => RoutePolicyCommands.OpenedBy(each.Line) is { } name && names.Contains(name) ? null : each.Inner);

    private static string? OpenIn(Editor editor) => editor.Path is [var opener] ? RoutePolicyCommands.OpenedBy(opener) : null;
}
