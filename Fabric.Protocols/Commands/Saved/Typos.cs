using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>Tells a slip in a command that Fabric has, which is an error, from a command that it lacks, which may be skipped.</summary>
internal static class Typos
{
    /// <summary>A keyword one slip away from the word that did not fit, with which the line is a command; or null.</summary>
    public static string? Correct(Editor editor, string line, Mismatch mismatch)
    {
        // "pin sm" gets further as the start of a ping, but a file is made of settings.
        var slip = mismatch.Expected.All(candidate => candidate.Form.Command is Verb) ? Word.Split(line)[0] : mismatch.Word;
        var (word, column) = slip;

        // "mad enable" is a real command, of IRF.
        if (word.Length < 2 || slip.Is("mad")) return null;
        return editor.Outwards
            .SelectMany(view => Grammar.Of(view.View).Follow(line[..column]).Candidates)
            .Where(candidate => candidate is { Form.Command: Setting, Next: Keyword { Name.Length: > 2 } })
            .Select(candidate => candidate.Next!.Name)
            .FirstOrDefault(keyword => IsOneSlipFrom(word.ToLowerInvariant(), keyword)
                && editor.Read(line[..column] + keyword + line[(column + word.Length)..]).Mismatch is null);
    }

    /// <summary>Whether the keywords were a setting's, and a number or an address in it is wrong or missing.</summary>
    public static bool IsInValue(Mismatch mismatch) =>
        mismatch.Expected.All(candidate => candidate.Form.Command is Setting)
        && (mismatch.Values is not "" || mismatch.Expected.Any(candidate => candidate.Typed.Any(capture => capture.Value is not null)))
        && (mismatch.Word.Text is not [var first, ..] || !char.IsAsciiLetter(first) || IsLikeIPv6(mismatch.Word.Text)
            || mismatch.Expected.All(candidate => candidate.Next is Slot { Parameter.IsText: true }));

    /// <summary>A port such as Ten-GigabitEthernet1/0/49:1 has a colon too, but after a slash.</summary>
    private static bool IsLikeIPv6(string word) => word.Split('/')[0].Contains(':');

    /// <summary>One letter added, dropped or changed, or two swapped.</summary>
    private static bool IsOneSlipFrom(ReadOnlySpan<char> word, ReadOnlySpan<char> keyword)
    {
        var same = word.CommonPrefixLength(keyword);
        word = word[same..];
        keyword = keyword[same..];
        if (word.IsEmpty || keyword.IsEmpty) return word.Length + keyword.Length == 1;
        return word[1..].SequenceEqual(keyword) || word.SequenceEqual(keyword[1..]) || word[1..].SequenceEqual(keyword[1..])
            || word is [var a, var b, .. var rest] && keyword.StartsWith([b, a]) && rest.SequenceEqual(keyword[2..]);
    }
}
