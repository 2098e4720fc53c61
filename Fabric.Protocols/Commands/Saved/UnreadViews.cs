using Fabric.Protocols.Logins;
using Fabric.Protocols.Policies;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>The views of one kind that a file cannot have in part, and that are left out whole if a vital line of theirs is.</summary>
/// <param name="nameOf">The name of what a line opens; null if it is of another kind.</param>
/// <param name="isVital">Whether the view means something else without this line.</param>
/// <param name="warning">For the vital line.</param>
internal sealed class UnreadViews(Func<Line, string?> nameOf, Func<string, bool> isVital, string? warning)
{
    private readonly HashSet<string> names = [];
    private readonly List<(string Name, string Opener, FileLine Line)> parts = [];

    /// <summary>The lines that were understood, of the views that are left out, each with the line that opens its view.</summary>
    public IEnumerable<(FileLine Line, string Opener)> LinesLeftOut =>
        parts.Where(part => names.Contains(part.Name)).Select(part => (part.Line, part.Opener));

    /// <summary>A route policy without one of its conditions would match more. A user with another make's hash could not log in.</summary>
    public static UnreadViews[] Kinds() =>
    [
        new(RoutePolicyCommands.OpenedBy, line => line.StartsWith("if-m", StringComparison.OrdinalIgnoreCase),
            "Its whole route policy is left out, and so permits nothing."),
        new(LoginCommands.OpenedBy, line => line.Split(' ') is ["password", "hash" or "cipher", ..], null),
    ];

    /// <summary>Notes a line that was applied, with the view that it left the editor in.</summary>
    public void Accept(FileLine line, Editor editor)
    {
        if (OpenIn(editor) is { } name) parts.Add((name, editor.Path[0].Arguments.Text, line));
    }

    /// <summary>Notes a line that was not, and gives a warning if that calls for one.</summary>
    public string? Reject(FileLine line, Editor editor)
    {
        if (OpenIn(editor) is not { } name || !isVital(line.Text)) return null;
        names.Add(name);
        return warning;
    }

    public Section RemoveFrom(Section root) =>
        names.Count == 0 ? root : root.Rebuild(each => nameOf(each.Line) is { } name && names.Contains(name) ? null : each.Inner);

    private string? OpenIn(Editor editor) => editor.Path is [var opener] ? nameOf(opener) : null;
}
