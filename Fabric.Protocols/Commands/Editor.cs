using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>A configuration's lines, and a view among them. The shell and the file reader both work through this.</summary>
/// <param name="Root">The lines of system view.</param>
/// <param name="Path">The lines that lead from system view to the present one.</param>
/// <param name="IsUserView">In user view, where the path is empty.</param>
internal sealed record Editor(Section Root, Line[] Path, bool IsUserView = false)
{
    public const string NoSuchLine = "The configuration has no such line.";

    private const string SystemName = "system";

    /// <summary>In the view of a range of interfaces, where the path leads to the first.</summary>
    public InterfaceRange.Span? Range { get; init; }

    public View View => Path is [.., var opener] ? opener.Setting.Opens! : IsUserView ? View.User : View.System;

    /// <summary>The view as a client holds it between requests.</summary>
    public string ViewName =>
        IsUserView ? "" : string.Join('\n', Path.Select(line => Range?.Text ?? line.Arguments.Text).Prepend(SystemName));

    public Editor Parent => Path is [.. var outer, _] ? new(Root, outer) : this with { IsUserView = true };

    public Editor InSystemView => new(Root, []);

    /// <summary>This view, then each one around it.</summary>
    public IEnumerable<Editor> Outwards => IsUserView ? [this] : Parent.Outwards.Prepend(this);

    private Line[] PromptOrder => View.PromptsFirst ? [.. Path[..^2], Path[^1], Path[^2]] : Path;

    private Section Here => Path.Aggregate(Root, (section, opener) => section.Inside(opener) ?? Section.Empty);

    /// <summary>Finds a <see cref="ViewName"/> again; or, if someone has removed that view, the nearest one around it.</summary>
    public static Editor At(Section root, string viewName)
    {
        var openers = viewName.Split('\n');
        var (editor, section) = (new Editor(root, [], openers[0] != SystemName), root);
        foreach (var text in editor.IsUserView ? [] : openers[1..])
        {
            if (editor.ReadHere(text).Lines is not [{ Form.IsUndo: false } opener, ..]) break;
            if (ReferenceEquals(opener.Form.Command, InterfaceRange.Command)) return InterfaceRange.Find(editor, opener.Arguments);
            if (opener.Form.Command is not Setting { Opens: not null }) break;
            if (section.Inside(opener) is not { } inner) break;
            (editor, section) = (editor with { Path = [.. editor.Path, opener] }, inner);
        }

        return editor;
    }

    public string PromptOf(string systemName) => IsUserView
        ? $"<{systemName}>"
        : Range is not null ? $"[{systemName}-{InterfaceRange.Prompt}]"
        : $"[{string.Join('-', PromptOrder.Select(line => line.Setting.Opens!.Prompt?.Invoke(line.Arguments)).Prepend(systemName))}]";

    /// <summary>Tries the line in this view and then in each around it. If all fail, the one that got furthest says why.</summary>
    public Understanding Read(string text)
    {
        Understanding? best = null;
        foreach (var editor in Outwards)
        {
            var result = editor.ReadHere(text);
            if (result.Mismatch is null) return editor.SpelledOutAround(result, text) ?? result;
            if (best is null || result.Mismatch.Word.Column > best.Mismatch!.Word.Column) best = result;
        }

        return best!;
    }

    /// <summary>Sets a line of this view, or undoes all that an <c>undo</c> fits. If that is refused, says why.</summary>
    public (Editor Editor, string? Refusal) Apply(IReadOnlyList<Line> lines)
    {
        if (Range is not null) return InterfaceRange.Apply(this, lines);
        var (edited, refusal) = Expand(lines);
        if (edited.Path is not [{ Setting.Needs: { } needs } opener]) return (edited, refusal);
        var alike = edited.Root.Lines.Where(each => ReferenceEquals(each.Line.Setting, opener.Setting)).Select(each => each.Inner);
        return (needs(edited.Here, alike) is { } text ? edited.Expand(edited.ReadHere(text).Lines).Editor : edited, refusal);
    }

    private (Editor Editor, string? Refusal) Expand(IReadOnlyList<Line> lines)
    {
        if (lines[0].Setting.Expand(lines[0], Here.Like(lines[0])) is not { } text) return ApplyExpanded(lines);
        var (_, expanded, mismatch) = ReadHere(text);
        return mismatch is null ? ApplyExpanded(expanded) : (this, $"This would be '{text}'. {mismatch.InWords()}");
    }

    private (Editor Editor, string? Refusal) ApplyExpanded(IReadOnlyList<Line> lines)
    {
        var line = lines[0];
        if (!line.Form.IsUndo && line.Setting.Refusal(line.Arguments) is { } refusal) return (this, refusal);
        if (!line.Form.IsUndo && line.Setting.Clash(line.Arguments, Here.Like(line)) is { } clash) return (this, clash);
        if (line.Setting.CreatesNothing && !LinesAfter(line).Any()) return (this, WhatIsMissing(line));
        if (line.Setting.IsShorthand) return (Follow(line), null);
        if (line.Setting.Tally is { } tally) return (Edit(section => section.Adding(line, tally)), null);
        if (line.Form.IsUndo) return Undo(lines);
        if (line.Setting.Opens is null && Here.Holds(line)) return (this, null);
        if (!Here.HasRoomFor(line)) return (this, $"A view holds at most {line.Setting.Limit} such lines.");
        var edited = Edit(section => section.With(line)).Follow(line);
        return (line.Setting.Opens is null ? edited : edited with { Path = [.. Path, line] }, null);
    }

    private (Editor, string?) Undo(IReadOnlyList<Line> undos)
    {
        var removed = false;
        var edited = Edit(section =>
        {
            var rest = undos.Aggregate(section, (left, undo) => left.Without(undo));
            removed = rest != section;
            return rest;
        });
        if (removed && ReferenceEquals(undos[0].Setting, VpnCommands.Instance))
            edited = edited with { Root = InstanceLines.Without(edited.Root, undos[0].Arguments.Get<string>("instance")) };
        if (removed) return (undos.Aggregate(edited, (editor, undo) => editor.Follow(undo)), null);
        return (this, undos[0].Arguments.Captures.Any(capture => capture.Value is not null) ? NoSuchLine : null);
    }

    private Editor Edit(Func<Section, Section> change) => this with { Root = Root.Edit(Path, change) };

    private IEnumerable<string> LinesAfter(Line line) => line.Setting.Then(line.Arguments, line.Form.IsUndo).Chunk(2)
        .Where(pair => !line.Setting.CreatesNothing || Exists(Read(pair[0]).Lines[0])).SelectMany(pair => pair);

    private static string WhatIsMissing(Line line) => line.Setting.IsSpelling
        ? $"Configure '{line.Setting.Then(line.Arguments, line.Form.IsUndo)[0]}' first."
        : "None of these exists.";

    private bool Exists(Line opener) => Root.Inside(opener) is not null || opener.Setting.IsBuiltIn(opener.Arguments);

    private Editor Follow(Line line) => LinesAfter(line)
        .Aggregate(this, (editor, text) =>
        {
            var (where, lines, _) = editor.Read(text);
            return where.Apply(lines).Editor;
        }) with
    {
        Path = Path,
    };

    /// <summary>Keywords that are a whole command of an outer view are not taken for the start of a longer one of this view.</summary>
    private Understanding? SpelledOutAround(Understanding here, string text)
    {
        if (Path is [] || here.Lines[0].Arguments.Captures.Any(capture => capture.Value is not null) || IsSpelledOut(here)) return null;
        return Parent.Outwards.Select(outer => outer.ReadHere(text)).FirstOrDefault(there => there.Mismatch is null && IsSpelledOut(there));

        bool IsSpelledOut(Understanding read) => read.Lines[0].Form.Syntax.Terms.OfType<Keyword>().Select(keyword => keyword.Name)
            .SequenceEqual(text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), StringComparer.OrdinalIgnoreCase);
    }

    private Understanding ReadHere(string text)
    {
        var (whole, mismatch) = Grammar.Of(View).Match(text);
        var view = Path.LastOrDefault()?.Arguments;
        return new(this, [.. whole.Select(each => new Line(each.Form, each.Form.ArgumentsOf(each.Typed, ViewOf(each.Form))))], mismatch);

        // A display or a ping means the same wherever it is typed, and is not about the interface whose view that is.
        Arguments? ViewOf(Form form) => form.Command.View == View.Any ? null : view;
    }
}

/// <summary>The view that knows a line, and the commands that it fits, of which only an <c>undo</c> uses more than the first.</summary>
internal sealed record Understanding(Editor Where, IReadOnlyList<Line> Lines, Mismatch? Mismatch);
