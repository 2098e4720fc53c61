using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Terminal;

/// <summary>
/// The keyboard of a command line. It is not a readline library because <c>?</c> must act at once, and because automation
/// clients expect a plain echo of what they type: no colours, no menus, and no questions to the terminal.
/// </summary>
internal sealed class LineEditor(ShellSession session, Func<ConsoleKeyInfo> readKey, TextWriter screen, Func<int> screenWidth)
{
    private const int MaxHistory = 256;

    private readonly List<string> history = [];
    private string line = "";
    private int cursor;
    private int recalled;

    /// <summary>Until the user quits from user view, or types Ctrl-D on an empty line.</summary>
    public void Run()
    {
        screen.Write(session.Prompt);
        while (!session.HasEnded)
        {
            var key = Normalize(readKey());
            if (key.KeyChar == Control('D') && line is "") break;
            Press(key);
        }

        if (!session.HasEnded) screen.WriteLine();
    }

    private static char Control(char letter) => (char)(letter - '@');

    /// <summary>Gives the arrows and their like the control characters that mean the same.</summary>
    private static ConsoleKeyInfo Normalize(ConsoleKeyInfo key) => new(key.Key switch
    {
        ConsoleKey.Home => Control('A'),
        ConsoleKey.LeftArrow => Control('B'),
        ConsoleKey.End => Control('E'),
        ConsoleKey.RightArrow => Control('F'),
        ConsoleKey.Backspace => Control('H'),
        ConsoleKey.DownArrow => Control('N'),
        ConsoleKey.UpArrow => Control('P'),
        _ => key.KeyChar,
    }, key.Key, false, false, false);

    private void Press(ConsoleKeyInfo key)
    {
        var (before, after) = (line[..cursor], line[cursor..]);
        switch (char.IsControl(key.KeyChar) ? $"^{(char)(key.KeyChar + '@')}" : $"{key.KeyChar}")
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
            case var name when (name is "^D" || key.Key is ConsoleKey.Delete) && after is not "": Show(before, after[1..]); break;
            case [var typed]: Show(before + typed, after); break;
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
        screen.WriteLine();
        session.Run(command, isOnScreen: true);
        (line, cursor, recalled) = (keep, keep.Length, history.Count);
        if (!session.HasEnded) screen.Write(session.Prompt + line);
    }

    /// <summary>Shows a new line, with the cursor between its two parts. Typing at the end writes only what was typed.</summary>
    private void Show(string before, string after)
    {
        if (cursor == line.Length && after is "" && before.StartsWith(line, StringComparison.Ordinal)) screen.Write(before[cursor..]);
        else
        {
            // A terminal wraps only when the next character comes, so the cursor is on the row of the last one written.
            var rows = Math.Max(0, session.Prompt.Length + cursor - 1) / Math.Max(1, screenWidth());
            screen.Write($"{Up(rows)}\r\e[J{session.Prompt}{before}{(after is "" ? "" : $"\e7{after}\e8")}");
        }

        (line, cursor) = (before + after, before.Length);

        static string Up(int rows) => rows > 0 ? $"\e[{rows}A" : "";
    }
}
