using System.Text;
using System.Text.RegularExpressions;
using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands;

/// <summary>What may follow a display and a <c>|</c>, to choose among its lines.</summary>
/// <param name="Syntax">What follows the bar.</param>
/// <param name="Help">What it does.</param>
/// <param name="Shows">Whether a line is shown, from whether it matches and whether any up to it has.</param>
internal sealed record OutputFilter(string Syntax, string Help, Func<bool, bool, bool> Shows)
    : Declaration(View.Any, Family.IPv4, Syntax, Help)
{
    private const string Pattern = "<regular-expression:text-256>";

    public static Matcher Matcher { get; } = new(new OutputFilter[]
    {
        new($"begin {Pattern}", "Show all from the first line that matches", (_, hasMatched) => hasMatched),
        new($"include {Pattern}", "Show the lines that match", (matches, _) => matches),
        new($"exclude {Pattern}", "Show the lines that do not match", (matches, _) => !matches),
        new("count", "Show only how many lines there are", (_, _) => false),
    }.SelectMany(Form.AllOf));

    /// <summary>A display and its filter, which keeps its columns for a caret; null for any other line, where a bar is text.</summary>
    public static (string Display, string Filter)? Split(Editor editor, string line) =>
        line.IndexOf('|', StringComparison.Ordinal) is > 0 and var bar
        && editor.Read(line[..bar]).Lines is [{ Form.Command: Verb verb }, ..]
        && verb.Syntax.StartsWith("display ", StringComparison.Ordinal)
            ? (line[..bar], line[(bar + 1)..].PadLeft(line.Length))
            : null;

    /// <summary>
    /// Gives what passes an output on to a writer, line by line. The pattern is matched in linear time, so no user can stall the router.
    /// </summary>
    public static (Action<Action<TextWriter>, TextWriter>? Apply, string? Refusal) Compile(Candidate typed)
    {
        var pattern = typed.Form.ArgumentsOf(typed.Typed, null).ValueOf("regular-expression") as string ?? "";
        try
        {
            var regex = new Regex(pattern is ['"', .. var quoted, '"'] ? quoted : pattern, RegexOptions.NonBacktracking);
            return ((write, to) => ((OutputFilter)typed.Form.Command).Apply(regex, write, to), null);
        }
        catch (Exception error) when (error is RegexParseException or NotSupportedException)
        {
            return (null, error is RegexParseException ? error.Message : "The pattern is too large, or needs backtracking.");
        }
    }

    private void Apply(Regex regex, Action<TextWriter> write, TextWriter to)
    {
        var (count, hasMatched) = (0, false);
        using var lines = new LineWriter(line =>
        {
            var matches = regex.IsMatch(line);
            (count, hasMatched) = (count + 1, hasMatched || matches);
            if (Shows(matches, hasMatched)) to.Write(line + '\n');
        });
        write(lines);
        if (Syntax is "count") to.Write($"Total {count} lines.\n");
    }

    private sealed class LineWriter(Action<string> take) : TextWriter(null)
    {
        private readonly StringBuilder line = new();

        public override Encoding Encoding => Encoding.Unicode;

        public override void Write(char value)
        {
            if (value is not '\n')
            {
                line.Append(value);
                return;
            }

            take(line.ToString());
            line.Clear();
        }
    }
}
