using Fabric.Protocols.Commands.Saved;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>The command line, as a function of the running configuration and one request.</summary>
internal static class Shell
{
    public const int MaxLineLength = 1024;

    public static ShellOutcome Run(Configuration running, ShellRequest request)
    {
        var (editor, line) = (Editor.At(running.Root, request.View), request.Text.TrimEnd('\r', '\n'));
        if (!running.Settings.Logins.MayStay(request.Login))
            return new(Refuse(running, editor, "This user may no longer log in.").Reply with { EndsSession = true });
        if (request.Mode is ShellMode.Configure) return Configure(running, editor, request);
        if (line.Length > MaxLineLength) return Refuse(running, editor, $"The line is longer than {MaxLineLength} characters.");
        if (line.AsSpan().ContainsAny('\r', '\n', '\0')) return Refuse(running, editor, "A command is one line of text.");
        if (request.Mode is ShellMode.Complete) return Reply(running, editor, true, Help.Complete(editor, line));
        if (line.Trim() is "" or ['#', ..]) return Reply(running, editor, true, "");
        if (line.TrimEnd() is [.. var typed, '?']) return Explain(running, editor, typed);
        return OutputFilter.Split(editor, line) is var (display, filter)
            ? Filter(running, editor, display, filter, request)
            : Execute(running, editor, line, request);
    }

    public static ShellOutcome Reply(Configuration configuration, Editor editor, bool ok, string output) =>
        new(new ShellReply(ok, output, editor.ViewName, editor.PromptOf(configuration.Settings.SystemName)));

    public static ShellOutcome Accept(Configuration running, Configuration result, Editor editor, string output = "") =>
        Reply(result, editor, true, output) with { Changed = result.Equals(running) ? null : result };

    /// <summary>Accepts an edit, unless its lines cannot stand together.</summary>
    public static ShellOutcome Change(Configuration running, Editor before, Editor edited, string output = "")
    {
        var result = edited.Root == running.Root ? running : new(edited.Root);
        return result.Conflicts.FirstOrDefault() is { } why ? Refuse(running, before, why) : Accept(running, result, edited, output);
    }

    public static ShellOutcome Refuse(Configuration running, Editor editor, string reason) =>
        Reply(running, editor, false, $" % {reason}\n");

    private static ShellOutcome Execute(Configuration running, Editor editor, string text, ShellRequest request)
    {
        var (where, lines, mismatch) = editor.Read(text);
        if (mismatch is not null) return Reply(running, editor, false, mismatch.WithCaret(PromptWidth(running, editor)));
        var isHarmless = Permissions.ChangesNothing(lines[0].Form.Command);
        if (!isHarmless && !running.Settings.Logins.MayChange(request.Login)) return Refuse(running, editor, Permissions.Denied);
        if (lines[0] is { Form.Command: Verb verb, Arguments: var arguments })
        {
            if (arguments.Vpn is { } vpn && !running.Settings.Vpns.ContainsKey(vpn))
                return Refuse(running, editor, VpnCommands.Missing(vpn));
            if (verb.Refusal(arguments) is { } reason) return Refuse(running, editor, reason);
            var typed = new Invocation(running, editor, arguments, request);
            var outcome = verb.Run(typed) with { Vpn = arguments.Vpn, VpnEvents = AllInstances.Events(verb, typed) };
            var hasActed = !isHarmless && (outcome.Reply.Ok || outcome.Reply.File?.Text is not null);
            return outcome with { Act = hasActed ? arguments.Text : null };
        }

        var notice = lines[0].Setting.Notice(lines[0].Arguments) is { } idle ? $" No effect. {idle}\n" : "";
        if (notice is not "" && lines[0].Setting.Opens is null) return Reply(running, editor, true, notice);
        var (edited, refusal) = where.Apply(lines);
        if (request.IsRepeat && lines[0].Form.IsUndo) refusal = null;
        return refusal is null ? Change(running, editor, edited, notice) : Refuse(running, editor, refusal);
    }

    private static ShellOutcome Filter(Configuration running, Editor editor, string display, string filter, ShellRequest request)
    {
        var (whole, mismatch) = OutputFilter.Matcher.Match(filter);
        if (mismatch is not null) return Reply(running, editor, false, mismatch.WithCaret(PromptWidth(running, editor)));
        if (request.Json) return Refuse(running, editor, "A filter chooses lines of text, and so cannot be used with JSON.");
        var (apply, refusal) = OutputFilter.Compile(whole[0]);
        if (apply is null) return Refuse(running, editor, refusal!);
        return Execute(running, editor, display, request) switch
        {
            { Display: { } later } outcome =>
                outcome with { Display = later with { Write = (state, to) => apply(all => later.Write(state, all), to) } },
            { Reply: { Ok: true } reply } outcome =>
                outcome with { Reply = reply with { Output = "", Rest = to => apply(all => all.Write(reply.Output), to) } },
            var refused => refused,
        };
    }

    private static ShellOutcome Explain(Configuration running, Editor editor, string typed)
    {
        var (text, mismatch) = Help.Explain(editor, typed);
        return Reply(running, editor, mismatch is null, mismatch?.WithCaret(PromptWidth(running, editor)) ?? text);
    }

    private static ShellOutcome Configure(Configuration running, Editor editor, ShellRequest request)
    {
        if (!running.Settings.Logins.MayChange(request.Login)) return Refuse(running, editor, Permissions.Denied);
        var file = FileReader.Read(running, request.Text, maySkip: false);
        var notices = string.Concat(file.Skipped.Select(line => $" Line {line.Line}: '{line.Text.Trim()}' has no effect.\n"));
        return file.Errors.Count == 0
            ? Accept(running, file.Configuration, Editor.At(file.Configuration.Root, editor.ViewName), notices)
            : Reply(running, editor, false, string.Concat(file.Errors.Select(error => $" % Line {error.Line}: {error.Message}\n")));
    }

    private static int PromptWidth(Configuration running, Editor editor) => editor.PromptOf(running.Settings.SystemName).Length;
}
