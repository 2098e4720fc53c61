using System.Text;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Version5;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>Applies the lines of a saved file. A line's view follows from the lines before it, and never from its indent.</summary>
internal sealed class FileReader(Configuration start, bool maySkip)
{
    private const int MaxErrors = 100;
    private const int MaxConflicts = 10;
    private const string NoSetting = "This is not a configuration command.";

    private readonly List<LineError> errors = [];
    private readonly List<SkippedLine> skipped = [];
    private readonly List<(FileLine Line, Section After)> history = [];
    private readonly UnreadAcls unreadAcls = new();
    private readonly UnreadViews[] unreadViews = UnreadViews.Kinds();
    private Editor editor = new(start.Root, []);
    private (FileLine Line, Version5File File)? version5;

    /// <summary>The line that opened the present view, if that is one which Fabric lacks.</summary>
    private string? foreignView;

    /// <summary>Where the editor stayed when a family that Fabric lacks was entered. A <c>quit</c> leaves only that family.</summary>
    private Editor? aroundForeignFamily;

    /// <summary>In a terminal's log, the view that a listing was typed in. The next line that is typed is still there.</summary>
    private Editor? listedIn;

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
        var leftOut = unreadViews.SelectMany(kind => kind.LinesLeftOut).Concat(unreadAcls.LinesLeftOut.Select(line => (line, "acl")));
        foreach (var (line, opener) in maySkip ? leftOut : []) LeaveOut(line, opener);
        var result = new Configuration(unreadViews.Aggregate(unreadAcls.RemoveFrom(editor.Root), (root, kind) => kind.RemoveFrom(root)));
        foreach (var conflict in result.Conflicts.Distinct().Take(MaxConflicts)) Refuse(CauseOf(conflict), conflict);
        return new(errors.Count == 0 ? result : start, [.. errors.OrderBy(error => error.Line)], [.. skipped.OrderBy(line => line.Line)]);
    }

    private void Read(FileLine line)
    {
        if (line.IsTyped && listedIn is not null) (editor, listedIn) = (listedIn with { Root = editor.Root }, null);
        switch (line.Kind)
        {
            case LineKind.Command: ReadCommand(line); break;
            case LineKind.EndOfViews: (editor, foreignView) = (editor.InSystemView, null); break;
            case LineKind.EndOfNestedView: editor = editor.Path is [] || editor.View.HasInnerViews ? editor : editor.Parent; break;
            case LineKind.Version5: version5 ??= (line, new()); break;
            case LineKind.Listing when maySkip: listedIn = editor; break;
            case LineKind.Output when maySkip: LeaveOut(line, "output"); break;
            case LineKind.Banner when maySkip: LeaveOut(line, "header"); break;
            case LineKind.Listing or LineKind.Output: Refuse(line, NoSetting); break;
            case LineKind.Banner: Refuse(line, "Fabric has no banners."); break;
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
        else if (lines[0].Form.Command is Verb verb) ReadVerb(line, verb, lines[0].Arguments);
        else if (lines[0].Setting is { Opens: null } setting && setting.Notice(lines[0].Arguments) is not null)
            LeaveOut(line, TopicOf(line), Warnings.For(line.Text));
        else if (lines[0] is { Form.IsUndo: false, Arguments: var a } && lines[0].Setting.IsLacking(a))
            Skip(line, lines[0].Setting.Refusal(a)!);
        else
        {
            (editor, var refusal) = where.Apply(lines);
            foreignView = null;
            version5?.File.Note(lines[0]);
            unreadAcls.Accept(line, editor);
            foreach (var kind in unreadViews) kind.Accept(line, editor);
            if (refusal is null) history.Add((line, editor.Root));
            else Refuse(line, refusal);
        }
    }

    private void ReadVerb(FileLine line, Verb verb, Arguments arguments)
    {
        if (verb.Syntax is "quit" && ReferenceEquals(editor, aroundForeignFamily)) aroundForeignFamily = null;
        else if (verb.Syntax is "quit") (editor, foreignView) = (editor.Path is [] ? editor : editor.Parent, null);
        else if (verb.Syntax is "return" or "system-view") (editor, foreignView) = (editor.InSystemView, null);
        else if (!ReferenceEquals(verb, InterfaceRange.Command)) Skip(line, NoSetting);
        else
        {
            (editor, var refusal) = InterfaceRange.Enter(editor, arguments);
            foreignView = null;
            if (refusal is not null) Refuse(line, refusal);
        }
    }

    private void ReadUnknown(FileLine line, Mismatch mismatch)
    {
        var isMulticast = ForeignLines.IsMulticast(line.Text);
        var isOfAcl = unreadAcls.Reject(line, editor);
        var mayBeSecret = ForeignLines.WithoutSecrets(line.Text[..Math.Min(line.Text.Length, mismatch.Word.Column + 1)]).EndsWith('*');
        if (mayBeSecret) mismatch = mismatch with { Word = mismatch.Word with { Text = "******" } };
        if (ForeignLines.OpensFamily(line.Text) && editor.Outwards.FirstOrDefault(each => each.View.HasInnerViews) is { } outer)
        {
            editor = aroundForeignFamily = outer;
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
        var warning = unreadViews.Select(kind => kind.Reject(line, editor)).OfType<string>().FirstOrDefault()
            ?? (editor.Path is [{ Setting.Opens.HasInnerViews: true }, ..] && ForeignLines.ChoosesRoutes(line.Text)
                ? Warnings.Routes
                : null)
            ?? (foreignView is null || ReferenceEquals(foreignView, line.Text) ? Warnings.For(line.Text) : null);
        if (maySkip) LeaveOut(line, TopicOf(line), warning);
        else Refuse(line, reason);
    }

    private string TopicOf(FileLine line) =>
        foreignView ?? (editor.Path is [var opener, ..] && opener.Arguments.Interface.IsNone ? opener.Arguments.Text : line.Text);

    private void LeaveOut(FileLine line, string topic, string? warning = null) =>
        skipped.Add(new(line.Number, ForeignLines.WithoutSecrets(line.Text)) { Topic = topic, Warning = warning });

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
