namespace Fabric.Protocols.Commands;

/// <summary>
/// <c>interface range</c>: one view for several interfaces. A line is read as the first one's, and set in all or in none.
/// </summary>
internal static class InterfaceRange
{
    public const string Prompt = "if-range";

    public static Verb Command { get; } = new(
        View.System, Family.IPv4, "interface range <interfaces>", "Configure several interfaces alike", typed =>
        {
            var (editor, refusal) = Enter(typed.Editor, typed.Arguments);
            return refusal is null ? typed.Change(editor) : typed.Refuse(refusal);
        });

    /// <summary>Creates those that do not exist, as <c>interface</c> does.</summary>
    public static (Editor Editor, string? Refusal) Enter(Editor start, Arguments command)
    {
        var (editor, members) = (start, new List<Line>());
        foreach (var name in command.Get<ValueList<InterfaceName>>("interfaces"))
        {
            var (where, lines, _) = editor.InSystemView.Read($"interface {name}");
            (editor, var refusal) = where.Apply(lines);
            if (refusal is not null) return (start, $"{name}: {refusal}");
            members.Add(editor.Path[0]);
        }

        return (editor with { Path = [members[0]], Range = new(command.Text, members) }, null);
    }

    /// <summary>The same view again; or system view, if someone has removed one of its interfaces.</summary>
    public static Editor Find(Editor system, Arguments command) =>
        Enter(system, command).Editor is { Range: { } range } found && range.Members.All(member => system.Root.Inside(member) is not null)
            ? found with { Root = system.Root }
            : system;

    /// <summary>An <c>undo</c> that finds nothing in some of the interfaces is refused only if it finds nothing in any.</summary>
    public static (Editor Editor, string? Refusal) Apply(Editor range, IReadOnlyList<Line> lines)
    {
        if (lines[0] is { Form.IsUndo: false, Setting.Opens: not null })
            return (range, "A view cannot be opened in a range of interfaces.");
        var (root, isDone) = (range.Root, false);
        foreach (var member in range.Range!.Members)
        {
            var (edited, refusal) = new Editor(root, [member])
                .Apply([.. lines.Select(line => line with { Arguments = line.Arguments.In(member.Arguments) })]);
            if (refusal is not (null or Editor.NoSuchLine)) return (range, $"{member.Arguments.Interface}: {refusal}");
            (root, isDone) = (edited.Root, isDone || refusal is null);
        }

        return isDone ? (range with { Root = root }, null) : (range, Editor.NoSuchLine);
    }

    /// <summary>The command that entered a range, and the line that opens each of its interfaces.</summary>
    internal sealed record Span(string Text, IReadOnlyList<Line> Members);
}
