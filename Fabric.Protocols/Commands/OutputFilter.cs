using System.Text.RegularExpressions;
using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands;

/// <summary>What may follow a display and a <c>|</c>, to choose among its lines.</summary>
internal sealed record OutputFilter(string Syntax, string Help, Func<string[], Func<string, bool>, IEnumerable<string>> Choose)
    : Declaration(View.Any, Family.IPv4, Syntax, Help)
{
    private const string Pattern = "<regular-expression:text-256>";

    public static Matcher Matcher { get; } = new(new OutputFilter[]
    {
        new($"begin {Pattern}", "Show all from the first line that matches", (lines, fits) => lines.SkipWhile(line => !fits(line))),
        new($"include {Pattern}", "Show the lines that match", (lines, fits) => lines.Where(fits)),
        new($"exclude {Pattern}", "Show the lines that do not match", (lines, fits) => lines.Where(line => !fits(line))),
        new("count", "Show only how many lines there are", (lines, _) => [$"Total {lines.Length} lines."]),
    }.SelectMany(Form.AllOf));

    /// <summary>A display and its filter, which keeps its columns for a caret; null for any other line, where a bar is text.</summary>
    public static (string Display, string Filter)? Split(Editor editor, string line) =>
        line.IndexOf('|', StringComparison.Ordinal) is > 0 and var bar
        && editor.Read(line[..bar]).Lines is [{ Form.Command: Verb verb }, ..]
        && verb.Syntax.StartsWith("display ", StringComparison.Ordinal)
            ? (line[..bar], line[(bar + 1)..].PadLeft(line.Length))
            : null;

    /// <summary>The pattern is matched in linear time, so no user can stall the router with one.</summary>
    public static (Func<string, string>? Apply, string? Refusal) Compile(Candidate typed)
    {
        var pattern = typed.Form.ArgumentsOf(typed.Typed, null).ValueOf("regular-expression") as string ?? "";
        try
        {
            var regex = new Regex(pattern is ['"', .. var quoted, '"'] ? quoted : pattern, RegexOptions.NonBacktracking);
            var choose = ((OutputFilter)typed.Form.Command).Choose;
            return (text => string.Concat(choose(LinesOf(text), regex.IsMatch).Select(line => line + '\n')), null);
        }
        catch (Exception error) when (error is RegexParseException or NotSupportedException)
        {
            return (null, error is RegexParseException ? error.Message : "The pattern is too large, or needs backtracking.");
        }
    }

    private static string[] LinesOf(string text) => text is "" ? [] : (text is [.. var lines, '\n'] ? lines : text).Split('\n');
}
