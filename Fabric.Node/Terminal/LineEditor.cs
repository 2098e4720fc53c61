using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Terminal;

/// <summary>
/// The keyboard of a command line. It is not a readline library because <c>?</c> must act at once, and because automation
/// clients expect a plain echo of what they type: no colours, no menus, and no questions to the terminal.
/// </summary>
internal sealed class LineEditor(ShellSession session, Screen screen)
{
    private const int MaxHistory = 256;

    private readonly List<string> history = [];
    private string line = "";
    private int cursor;
    private int recalled;

    /// <summary>Until the user quits from user view, or types Ctrl-D on an empty line.</summary>
    public void Run(Action? whileIdle = null)
    {
        screen.Text.Write(session.Prompt);
        while (!session.HasEnded && screen.NextKey(Idle) is { } key && (key != Keyboard.Control('D') || line is not "")) Press(key);
        if (!session.HasEnded) screen.Text.Write('\n');
        screen.Text.Flush();

        void Idle()
        {
            whileIdle?.Invoke();
            if (session.ReadLog() is not "" and var log) Draw(line[..cursor], line[cursor..], Pager.Harmless(log));
        }
    }

    private void Press(char key)
    {
        var (before, after) = (line[..cursor], line[cursor..]);
        switch (char.IsControl(key) ? $"^{(char)(key ^ 0x40)}" : $"{key}")
        {
            case "^M" or "^J": Remember(); Submit(line, keep: ""); break;
            case "?": Show(line + "?", ""); Submit(line, keep: line[..^1]); break;
            case "^I": Show(session.Complete(before), after); break;
            case "^C": Submit("", keep: ""); break;
            case "^Z": Submit("return", keep: ""); break;
            case "^A": Show("", line); break;
            case "^E": Show(line, ""); break;
            case "^B" when before is not "": Show(before[..^1], before[^1] + after); break;
            case "^F" when after is not "": Show(before + after[0], after[1..]); break;
            case "^H" when before is not "": Show(before[..^1], after); break;
            case "^W": Show(before[..(before.TrimEnd().LastIndexOf(' ') + 1)], after); break;
            case "^U" or "^X": Show("", after); break;
            case "^K" or "^Y": Show(before, ""); break;
            case "^P" when recalled > 0: Show(history[--recalled], ""); break;
            case "^N" when recalled < history.Count: Show(history.ElementAtOrDefault(++recalled) ?? "", ""); break;
            case "^D" or "^?" when after is not "": Show(before, after[1..]); break;

            // One character more than a line may have is enough for it to be refused.
            case [var typed] when line.Length <= Shell.MaxLineLength: Show(before + typed, after); break;
        }
    }

    private void Remember()
    {
        if (line.Trim() is not "" && line != history.LastOrDefault() && !ForeignLines.MayHoldSecret(line)) history.Add(line);
        if (history.Count > MaxHistory) history.RemoveAt(0);
    }

    private void Submit(string command, string keep)
    {
        Show(line, "");
        screen.Text.Write('\n');
        try
        {
            using var pager = new Pager(screen, session.Pauses);
            session.Run(command, pager);
        }
        catch (OperationCanceledException)
        {
            // The user has seen enough.
        }

        (line, cursor, recalled) = (keep, keep.Length, history.Count);
        if (!session.HasEnded) screen.Text.Write(session.Prompt + line);
    }

    /// <summary>Shows a new line, with the cursor between its two parts. Typing at the end writes only what was typed.</summary>
    private void Show(string before, string after)
    {
        if (cursor == line.Length && after is "" && before.StartsWith(line, StringComparison.Ordinal)) screen.Text.Write(before[cursor..]);
        else Draw(before, after, above: "");
        (line, cursor) = (before + after, before.Length);
    }

    private void Draw(string before, string after, string above)
    {
        // A terminal wraps only when the next character comes, so the cursor is on the row of the last one written.
        var rows = Math.Max(0, session.Prompt.Length + cursor - 1) / screen.Columns;
        screen.Text.Write($"{(rows > 0 ? $"\e[{rows}A" : "")}\r\e[J{above}{session.Prompt}{before}{(after is "" ? "" : $"\e7{after}\e8")}");
    }
}
