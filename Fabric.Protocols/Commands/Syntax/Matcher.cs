using System.Collections.Immutable;

namespace Fabric.Protocols.Commands.Syntax;

/// <summary>A form that fits the words so far, and one terminal that may come next in it: null where it may end.</summary>
internal sealed record Candidate(Form Form, Terminal? Next, Rest? After, ImmutableStack<Capture> Typed)
{
    public static IEnumerable<Candidate> Of(Form form, Rest? rest, ImmutableStack<Capture> typed) =>
        Rest.Steps(rest).Select(step => new Candidate(form, step.Next, step.After, typed));
}

/// <summary>Matches a line against all the forms of a view at once, a word at a time.</summary>
internal sealed class Matcher
{
    private readonly List<Candidate> start;

    // A file's lines begin with whole keywords, and so need not be tried against every command of the view.
    private readonly Dictionary<string, List<Candidate>> byFirstKeyword;

    public Matcher(IEnumerable<Form> forms)
    {
        start = [.. forms.SelectMany(form => Candidate.Of(form, new(form.Syntax, null), []))];
        byFirstKeyword = start.Where(each => each.Next is Keyword).GroupBy(each => each.Next!.Name)
            .ToDictionary(same => same.Key, same => same.ToList());
    }

    /// <summary>The forms that the line is a whole command of; or none, and why.</summary>
    public (List<Candidate> Whole, Mismatch? Mismatch) Match(string line)
    {
        var (candidates, mismatch) = Follow(line);
        var whole = candidates.FindAll(candidate => candidate.Next is null);
        return (whole, mismatch ?? (whole.Count > 0 ? null : new(Fault.Incomplete, new("", line.TrimEnd().Length + 1), candidates)));
    }

    /// <summary>What may follow the line; or nothing, and why.</summary>
    public (List<Candidate> Candidates, Mismatch? Mismatch) Follow(string line)
    {
        var words = Word.Split(line);
        var candidates = words is [var first, ..] ? byFirstKeyword.GetValueOrDefault(first.Text, start) : start;
        foreach (var word in words)
        {
            var keywords = KeywordsFor(word, candidates);
            var next = keywords is [var keyword] ? TakeKeyword(keyword, candidates) : [];
            if (!keywords.Exists(word.Is)) next.AddRange(candidates.SelectMany(candidate => TakeValue(candidate, word, line)));
            if (next.Count == 0) return ([], new(keywords.Count > 1 ? Fault.Ambiguous : FaultOf(candidates), word, candidates));

            // Text takes the rest of the line, whatever other commands its words might have begun.
            if (next.FindAll(candidate => candidate.Typed.Peek().IsText) is [_, ..] texts) return (texts, null);
            candidates = next;
        }

        return (candidates, null);
    }

    /// <summary>A whole keyword beats those that it begins, and another spelling never makes a canonical one ambiguous.</summary>
    private static List<string> KeywordsFor(Word word, List<Candidate> candidates)
    {
        var begun = candidates.FindAll(candidate => candidate.Next is Keyword keyword && word.Begins(keyword.Name));
        if (begun.Find(candidate => word.Is(candidate.Next!.Name)) is { } exact) return [exact.Next!.Name];
        if (begun.Exists(candidate => !candidate.Form.IsAlias)) begun.RemoveAll(candidate => candidate.Form.IsAlias);
        return [.. begun.Select(candidate => candidate.Next!.Name).Distinct()];
    }

    private static List<Candidate> TakeKeyword(string name, List<Candidate> candidates) =>
    [
        .. candidates.Where(each => each.Next is Keyword keyword && keyword.Name == name)
            .SelectMany(each => Candidate.Of(each.Form, each.After, each.Typed.Push(new(name, null, name, each.Next!.Order)))),
    ];

    private static IEnumerable<Candidate> TakeValue(Candidate candidate, Word word, string line)
    {
        if (candidate.Next is not Slot slot) return [];
        return slot.Parameter.Read(slot.Parameter.IsText ? line[word.Column..].TrimEnd() : word.Text) switch
        {
            Parameter.Partial partial => [candidate with { Next = slot with { Parameter = partial.Second } }],
            Parameter.Value(var content, var text) value => Candidate.Of(
                candidate.Form, candidate.After, candidate.Typed.Push(new(slot.Name, content, text, slot.Order, slot.Parameter.IsText)))
                .Concat(value.More is { } more ? [candidate with { Next = slot with { Parameter = more } }] : []),
            _ => [],
        };
    }

    private static Fault FaultOf(List<Candidate> candidates) =>
        candidates.Exists(candidate => candidate.Next is Slot) ? Fault.WrongParameter
        : candidates.TrueForAll(candidate => candidate.Next is null) ? Fault.TooManyParameters
        : Fault.Unrecognized;
}
