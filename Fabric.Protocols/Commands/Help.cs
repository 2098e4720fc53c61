using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands;

/// <summary>What <c>?</c> and Tab say about a line that is still being typed.</summary>
internal static class Help
{
    private const string EndOfLine = "<cr>";
    private const int MaxWaysShown = 4;

    /// <summary>Lists what may come next; or, in the middle of a word, what that word may become.</summary>
    public static (string Text, Mismatch? Mismatch) Explain(Editor editor, string typed)
    {
        var (hints, mismatch) = HintsFor(editor, typed);
        var width = hints.Select(hint => hint.Word.Length).DefaultIfEmpty().Max();
        return (string.Concat(hints.Select(hint => $"  {hint.Word.PadRight(width)}  {hint.Meaning}".TrimEnd() + "\n")), mismatch);
    }

    /// <summary>The line with its last word made whole, or as much of it as all the choices share.</summary>
    public static string Complete(Editor editor, string typed)
    {
        var last = LastWord(typed);
        var words = HintsFor(editor, typed).Hints.Where(hint => hint.IsLiteral).Select(hint => hint.Word).ToList();
        if (words is [] || last.Text is "") return typed;
        var shared = words.Min(word => word.AsSpan().CommonPrefixLength(words[0]));
        return shared < last.Text.Length ? typed : typed[..last.Column] + words[0][..shared] + (words.Count == 1 ? " " : "");
    }

    private static Word LastWord(string typed) =>
        typed is [.., var end] && !char.IsWhiteSpace(end) ? Word.Split(typed)[^1] : new("", typed.Length);

    private static (List<Hint> Hints, Mismatch? Mismatch) HintsFor(Editor editor, string typed)
    {
        var filter = OutputFilter.Split(editor, typed)?.Filter;
        typed = filter ?? typed;
        var last = LastWord(typed);
        foreach (var matcher in filter is null ? editor.Outwards.Select(view => Grammar.Of(view.View)) : [OutputFilter.Matcher])
        {
            var candidates = matcher.Follow(typed[..last.Column]).Candidates;
            var canonical = candidates.FindAll(candidate => !candidate.Form.IsAlias);
            var hints = (canonical is [] ? candidates : canonical)
                .GroupBy(candidate => candidate.Next is Slot slot ? slot.Parameter.Meaning : candidate.Next?.Name)
                .SelectMany(same => HintsOf([.. same], last))
                .OrderBy(hint => hint.Word is EndOfLine).ThenBy(hint => hint.IsLiteral).ThenBy(hint => hint.Word, StringComparer.Ordinal)
                .ToList();
            if (hints.Count > 0) return (hints, null);
        }

        var mismatch = filter is null ? editor.Read(typed).Mismatch : OutputFilter.Matcher.Match(filter).Mismatch;
        return mismatch is null ? ([new(EndOfLine, "", false)], null) : ([], mismatch);
    }

    private static IEnumerable<Hint> HintsOf(List<Candidate> same, Word last) => same[0].Next switch
    {
        Keyword keyword => last.Begins(keyword.Name) ? [new(keyword.Name, MeaningOf(keyword, same), true)] : [],
        Slot { Parameter.Offers: var offers } when offers.Any(last.Begins) =>
            offers.Where(last.Begins).Select(offer => new Hint(offer, "", true)),
        Slot { Parameter: var value } slot when last.Text is "" || value.Read(last.Text) is not null =>
            [new(value.Label, $"{slot.Name}: {value.Meaning}", false)],
        null when last.Text is "" => [new(EndOfLine, "", false)],
        _ => [],
    };

    /// <summary>A keyword that leads to one command has that command's help. One that leads to several lists the ways on.</summary>
    private static string MeaningOf(Keyword keyword, List<Candidate> same)
    {
        if (keyword.Name is "undo") return "Remove a setting, and so restore its default";
        if (same.DistinctBy(candidate => candidate.Form.Command.Help).Count() == 1) return same[0].Form.Command.Help;
        var steps = same.SelectMany(each => Rest.Steps(each.After).Select(step => (step.Next, each.Form.Command.Help))).ToList();
        if (steps.Find(step => step.Next is not Keyword).Help is { } help) return help;
        var ways = steps.Select(step => step.Next!.Name).Distinct().ToList();
        return $"{keyword.Name} {{ {string.Join(" | ", ways.Take(MaxWaysShown))}{(ways.Count > MaxWaysShown ? " | ..." : "")} }}";
    }

    private sealed record Hint(string Word, string Meaning, bool IsLiteral);
}
