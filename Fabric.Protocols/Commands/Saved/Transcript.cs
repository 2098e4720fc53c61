using System.Text;
using System.Text.RegularExpressions;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>Follows a terminal's log line by line, to tell what was typed and what is configuration from all else on the screen.</summary>
internal sealed partial class Transcript
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private bool isInOutput;

    /// <summary>Without what the screen has erased, such as the pager's line, and without the NUL that Telnet puts after a CR.</summary>
    public static string AsLeftOnScreen(string text, bool keepsIndent = false) =>
        Pager.Replace(Redrawn.Replace(text.Replace("\r\0", "\r", StringComparison.Ordinal), ""), keepsIndent ? "${indent}" : "");

    /// <summary>Gives a line without its time and its prompt, and its kind if it is no line of a configuration.</summary>
    public (string Text, bool IsTyped, LineKind? Kind) Read(string line, string? next)
    {
        var start = Start.Match(line);
        var text = line[start.Length..];
        if (start.Groups["prompt"] is not { Success: true, Value: [var bracket, ..] })
        {
            isInOutput &= text.TrimEnd() is not "#";
            return (text, false, isInOutput || Message.IsMatch(text) ? LineKind.Output : null);
        }

        text = AsEntered(text);
        var isRefused = next is not null && Refusal.IsMatch(next[Start.Match(next).Length..]);
        var isListing = !isRefused && Listing.IsMatch(text);
        isInOutput = isRefused || text.EndsWith('?')
            || (!isListing && text is not "" && (bracket is '<' ? !SystemView.IsMatch(text) : Display.IsMatch(text)));
        return (text, true, isListing ? LineKind.Listing : isInOutput ? LineKind.Output : null);
    }

    /// <summary>A router echoes a correction by moving the cursor back, and writing over what is there.</summary>
    private static string AsEntered(string echo)
    {
        var (line, cursor) = (new StringBuilder(), 0);
        foreach (Match step in Keystroke.Matches(echo))
        {
            if (step.Groups["back"] is { Success: true, Value: var count })
                cursor = Math.Max(0, cursor - (count is "" ? 1 : int.Parse(count, provider: null)));
            else if (step.Length > 1) continue;
            else if (cursor++ < line.Length) line[cursor - 1] = step.Value[0];
            else line.Append(step.Value);
        }

        return line.ToString().Trim();
    }

    [GeneratedRegex(
        @"(?<=^|[\r\n])(?<indent>[ \t]{0,32})-{2,4} ?More ?-{2,4}(?>\e?\[[0-9]{0,3}[DKJ]|\x08+|\r+| {1,200}(?=[\e\[\x08\r]))*", Options)]
    private static partial Regex Pager { get; }

    /// <summary>A line that was then drawn again from its start.</summary>
    [GeneratedRegex(@"(?<=^|[\r\n])(?>[^\r\n]*\r\e\[[JK])+")]
    private static partial Regex Redrawn { get; }

    /// <summary>A byte-order mark, the time that a logging terminal adds, and a prompt.</summary>
    [GeneratedRegex(@"^\uFEFF*(\[[0-9][-0-9/:. T]{7,30}\] ?)?(?<prompt><[^<>]+>|\[[^\[\]]+\])?", Options)]
    private static partial Regex Start { get; }

    [GeneratedRegex(@"\x08(?<back>)|\e\[(?<back>[0-9]{0,3})D|\e\[[0-9;]*[A-Za-z]|.", RegexOptions.ExplicitCapture)]
    private static partial Regex Keystroke { get; }

    /// <summary>A command whose output is a configuration, with no line left out from among the others.</summary>
    [GeneratedRegex(@"^(dis\w*\s+(cu|sa|th)(?!.*\sdiff)|more\s)[^|]*(\|\s*b.*)?$", Options)]
    private static partial Regex Listing { get; }

    [GeneratedRegex(@"^(dis\w*|ping|tracert|mtrace|save)(\s|$)", Options)]
    private static partial Regex Display { get; }

    [GeneratedRegex(@"^sy[-a-z]*$", Options)]
    private static partial Regex SystemView { get; }

    [GeneratedRegex(@"^\s*(\^\s*$|% )")]
    private static partial Regex Refusal { get; }

    /// <summary>A line of the router's log, which may come in the middle of anything.</summary>
    [GeneratedRegex(@"^[%*][A-Z][a-z]{2} +[0-9]+ [0-9]+:")]
    private static partial Regex Message { get; }
}
