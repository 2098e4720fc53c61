namespace Fabric.Protocols.Commands.Syntax;

/// <summary>A word of a line, and the column where it starts.</summary>
internal readonly record struct Word(string Text, int Column)
{
    public static List<Word> Split(string line)
    {
        List<Word> words = [];
        for (var end = 0; end < line.Length; end++)
        {
            var start = end;
            while (end < line.Length && !char.IsWhiteSpace(line[end])) end++;
            if (end > start) words.Add(new(line[start..end], start));
        }

        return words;
    }

    public bool Is(string keyword) => keyword.Equals(Text, StringComparison.OrdinalIgnoreCase);

    public bool Begins(string keyword) => keyword.StartsWith(Text, StringComparison.OrdinalIgnoreCase);
}
