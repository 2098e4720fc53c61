namespace Fabric.Node.Labs.Steps;

/// <summary>Lines that a display shows or lacks, with <c>...</c> for any text and, alone on a line, for deeper lines.</summary>
internal sealed class OutputBlock
{
    private const string Anything = "...";

    /// <summary>Each line as the pieces between its wildcards; null for a line that skips.</summary>
    private readonly List<string[]?> lines;

    private OutputBlock(string text, List<string[]?> lines) => (Text, this.lines) = (text, lines);

    public string Text { get; }

    /// <summary>Null if the text has no line to look for.</summary>
    public static OutputBlock? Of(string text)
    {
        var lines = OutputLine.Split(text).Select(Pieces).SkipWhile(pieces => pieces is null).ToList();
        return lines.Count > 0 ? new(text.TrimEnd(), lines) : null;
    }

    public bool IsIn(IReadOnlyList<OutputLine> output) => Enumerable.Range(0, output.Count).Any(first => IsAt(output, first));

    private static string[]? Pieces(OutputLine line) => line.Words.Trim() is Anything
        ? null
        : line.Words.Replace($" {Anything} ", Anything, StringComparison.Ordinal).Split(Anything);

    private static bool Matches(string[] pieces, ReadOnlySpan<char> text)
    {
        if (pieces is [var whole]) return text.SequenceEqual(whole);
        if (!text.StartsWith(pieces[0])) return false;
        text = text[pieces[0].Length..];
        foreach (var piece in pieces.AsSpan(1..^1))
        {
            if (text.IndexOf(piece) is not (>= 0 and var at)) return false;
            text = text[(at + piece.Length)..];
        }

        return text.EndsWith(pieces[^1]);
    }

    /// <summary>Follows every way of skipping at once, as the set of output lines that the next line of the block may match.</summary>
    private bool IsAt(IReadOnlyList<OutputLine> output, int first)
    {
        List<int> places = [first];
        foreach (var pieces in lines)
        {
            places = pieces is null
                ? Skip(places)
                : [.. places.Where(place => place < output.Count && Matches(pieces, output[place].Words)).Select(place => place + 1)];
            if (places.Count == 0) return false;
        }

        return true;

        List<int> Skip(List<int> from)
        {
            var reached = new List<int>();
            foreach (var start in from.Where(start => reached is not [.., var last] || start > last))
            {
                reached.Add(start);
                for (var place = start; place < output.Count && output[place].Indent > output[first].Indent; place++)
                    reached.Add(place + 1);
            }

            return reached;
        }
    }
}

/// <summary>
/// A line that is not blank. Its words are in upper case, each with a space of its own on either side, so that a wildcard
/// between two words can take the place of none.
/// </summary>
internal readonly record struct OutputLine(int Indent, string Words)
{
    public static List<OutputLine> Split(string text) =>
    [
        .. text.Split('\n').Where(line => !string.IsNullOrWhiteSpace(line)).Select(line => new OutputLine(
            line.Length - line.TrimStart().Length,
            $" {string.Join("  ", line.ToUpperInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))} ")),
    ];
}
