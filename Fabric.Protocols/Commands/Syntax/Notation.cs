namespace Fabric.Protocols.Commands.Syntax;

/// <summary>
/// Reads the guides' notation: keywords, <c>{ a | b }</c>, <c>[ a | b ]</c> and <c>*</c>, all set apart by spaces.
/// A value is <c>&lt;name:kind&gt;</c>, or <c>&lt;kind&gt;</c> where that is its name too; see <see cref="Parameters"/>.
/// </summary>
internal sealed class Notation(string syntax, Family family)
{
    private readonly string[] words = syntax.Split(' ', StringSplitOptions.RemoveEmptyEntries);
    private int next;

    private string? Ahead => next < words.Length ? words[next] : null;

    public static Sequence Read(string syntax, Family family)
    {
        var notation = new Notation(syntax, family);
        var sequence = notation.ReadSequence();
        return notation.Ahead is null ? sequence : throw new FormatException($"Unbalanced '{notation.Ahead}' in '{syntax}'.");
    }

    /// <summary>The keywords that a command starts with, up to its first value or choice.</summary>
    public static string[] HeadOf(string syntax) => [.. syntax.Split(' ').TakeWhile(word => char.IsAsciiLetter(word[0]))];

    private Sequence ReadSequence()
    {
        List<Term> terms = [];
        while (Ahead is not (null or "|" or "]" or "}")) terms.Add(ReadTerm(words[next++]));
        return new([.. terms]);
    }

    private Term ReadTerm(string word)
    {
        if (word is "[" or "{") return ReadChoice(word is "[");
        if (word is not ['<', .. var value, '>']) return new Keyword(word, next - 1);
        var parts = value.Split(':');
        return new Slot(parts[0], next - 1, Parameters.Named(parts[^1], family));
    }

    private Choice ReadChoice(bool isOptional)
    {
        List<Term> options = [ReadSequence()];
        while (Take("|")) options.Add(ReadSequence());
        if (!Take(isOptional ? "]" : "}")) throw new FormatException($"An unclosed bracket in '{syntax}'.");
        return new([.. options], isOptional, Take("*"));
    }

    private bool Take(string word)
    {
        if (Ahead != word) return false;
        next++;
        return true;
    }
}
