using System.Text;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Version5;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>Applies the lines of a saved file. A line's view follows from the lines before it, and never from its indent.</summary>
internal sealed class FileReader(Configuration start, bool maySkip)
{
    private const int MaxErrors = 100;
    private const int MaxConflicts = 10;

    private readonly List<LineError> errors = [];
    private readonly List<SkippedLine> skipped = [];
    private readonly List<(FileLine Line, Section After)> history = [];
    private readonly UnreadAcls unreadAcls = new();
    private readonly UnreadPolicies unreadPolicies = new();
    private Editor editor = new(start.Root, []);
    private (FileLine Line, Version5File File)? version5;

    /// <summary>The line that opened the present view, if that is one which Fabric lacks.</summary>
    private string? foreignView;

    /// <summary>Without <paramref name="maySkip"/>, a line about something that Fabric lacks is an error like any other.</summary>
    public static ConfigurationFile Read(Configuration start, string text, bool maySkip) =>
        Encoding.UTF8.GetByteCount(text) > ConfigurationFile.MaxBytes
            ? new(start, [new(1, ConfigurationFile.TooLarge)], [])
            : new FileReader(start, maySkip).ReadAll(text);

    private ConfigurationFile ReadAll(string text)
    {
        foreach (var line in FileLine.Split(text).TakeWhile(_ => errors.Count < MaxErrors)) Read(line);
        ConvertVersion5();
        foreach (var (line, reason) in maySkip ? unreadAcls.ErrorsIn(editor.Root).Take(MaxErrors) : []) Refuse(line, reason);
        foreach (var line in maySkip ? unreadAcls.LinesLeftOut.Concat(unreadPolicies.LinesLeftOut) : []) Skip(line, "");
        var result = new Configuration(unreadPolicies.RemoveFrom(unreadAcls.RemoveFrom(editor.Root)));
        foreach (var conflict in result.Conflicts.Distinct().Take(MaxConflicts)) Refuse(CauseOf(conflict), conflict);
        return new(errors.Count == 0 ? result : start, [.. errors.OrderBy(error => error.Line)], [.. skipped.OrderBy(line => line.Line)]);
    }

    private void Read(FileLine line)
    {
        switch (line.Kind)
        {
            case LineKind.Command: ReadCommand(line); break;
            case LineKind.EndOfViews: (editor, foreignView) = (editor.InSystemView, null); break;
            case LineKind.EndOfNestedView: editor = editor.Path is [] || editor.View.HasInnerViews ? editor : editor.Parent; break;
            case LineKind.Version5: version5 ??= (line, new()); break;
            case LineKind.Banner: Skip(line, "Fabric has no banners."); break;
            case LineKind.UnclosedBanner: Refuse(line, "The banner's closing delimiter is missing."); break;
            default: errors.Add(new(line.Number, "This is not text: the line holds a NUL character.")); break;
        }
    }

    private void ConvertVersion5()
    {
        if (version5 is not var (line, file)) return;
        foreach (var text in file.Conversion(() => editor.Root)) ReadCommand(line with { Text = text });
    }

    private void ReadCommand(FileLine line)
    {
        var (where, lines, mismatch) = editor.Read(line.Text);
        if (mismatch is not null) ReadUnknown(line, mismatch);
        else if (lines[0].Form.Command is Verb verb) ReadVerb(line, verb);
        else if (lines[0].Setting is { Opens: null } setting && setting.Notice(lines[0].Arguments) is not null)
            skipped.Add(new(line.Number, line.Text));
        else if (lines[0] is { Form.IsUndo: false, Arguments: var a } && lines[0].Setting.IsLacking(a))
            Skip(line, lines[0].Setting.Refusal(a)!);
        else
        {
            (editor, var refusal) = where.Apply(lines);
            foreignView = null;
            version5?.File.Note(lines[0]);
            unreadAcls.Accept(line, editor);
            unreadPolicies.Accept(line, editor);
            if (refusal is null) history.Add((line, editor.Root));
            else Refuse(line, refusal);
        }
    }

    private void ReadVerb(FileLine line, Verb verb)
    {
        if (verb.Syntax is "quit") (editor, foreignView) = (editor.Path is [] ? editor : editor.Parent, null);
        else if (verb.Syntax is "return" or "system-view") (editor, foreignView) = (editor.InSystemView, null);
        else Skip(line, "This is not a configuration command.");
    }

    private void ReadUnknown(FileLine line, Mismatch mismatch)
    {
        var isMulticast = ForeignLines.IsMulticast(line.Text);
        var isOfAcl = unreadAcls.Reject(line, editor);
        unreadPolicies.Reject(line, editor);
        var mayBeSecret = ForeignLines.WithoutSecrets(line.Text[..Math.Min(line.Text.Length, mismatch.Word.Column + 1)]).EndsWith('*');
        if (mayBeSecret) mismatch = mismatch with { Word = mismatch.Word with { Text = "******" } };
        if (ForeignLines.OpensFamily(line.Text) && editor.Outwards.FirstOrDefault(each => each.View.HasInnerViews) is { } outer)
        {
            editor = outer;
            Skip(line, mismatch.InWords());
        }
        else if (ForeignLines.OpensView(line.Text))
        {
            (editor, foreignView) = (editor.InSystemView, line.Text);
            if (isMulticast) Refuse(line, mismatch.InWords());
            else Skip(line, mismatch.InWords());
        }
        else if (isMulticast) Refuse(line, foreignView is null ? mismatch.InWords() : InForeignView());
        else if (!mayBeSecret && Typos.Correct(editor, line.Text, mismatch) is { } meant)
            Refuse(line, $"{mismatch.InWords()} Did you mean '{meant}'?");
        else if (isOfAcl && mismatch.Values is "") Skip(line, mismatch.InWords());
        else if (!editor.View.IsMulticast && ForeignLines.IsLackedOfBgp(line.Text)) Skip(line, mismatch.InWords());
        else if (Typos.IsInValue(mismatch) || MattersInThisView(line.Text)) Refuse(line, mismatch.InWords());
        else Skip(line, mismatch.InWords());
    }

    private bool MattersInThisView(string text) =>
        editor.View.IsMulticast ? !ForeignLines.IsGlobal(text) : editor.Path is not [] && ForeignLines.BindsToVpn(text);

    private string InForeignView() => $"Fabric has no multicast under '{ForeignLines.WithoutSecrets(foreignView!)}'.";

    private void Skip(FileLine line, string reason)
    {
        if (maySkip) skipped.Add(new(line.Number, ForeignLines.WithoutSecrets(line.Text)));
        else Refuse(line, reason);
    }

    private void Refuse(FileLine line, string reason) =>
        errors.Add(new(line.Number, $"'{ForeignLines.WithoutSecrets(line.Text)}': {reason}"));

    /// <summary>The line that brought a conflict in. Bisecting spares a check of the whole after every line.</summary>
    private FileLine CauseOf(string conflict)
    {
        var (low, high) = (0, history.Count - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (new Configuration(history[middle].After).Conflicts.Contains(conflict)) high = middle;
            else low = middle + 1;
        }

        return history.Count == 0 ? new(1, "", LineKind.Command) : history[low].Line;
    }
}
