namespace Fabric.Protocols.Commands.Saved;

/// <summary>What a file's reader left out, for a person: each warning, and then the rest by topic.</summary>
internal static class SkipSummary
{
    private const int MaxLines = 12, MaxRanges = 5, MaxTopicLength = 30;

    /// <summary>A few lines are listed one by one, and so are any number with <paramref name="isVerbose"/>.</summary>
    public static IEnumerable<string> Of(ConfigurationFile file, string name, bool isVerbose = false)
    {
        var quiet = file.Skipped.Where(line => line.Warning is null).ToList();
        return file.Skipped.Where(line => line.Warning is not null)
            .Select(line => $"{name}:{line.Line}: warning: '{line.Text}' is skipped. {line.Warning}")
            .Concat(isVerbose || quiet.Count <= MaxLines
                ? quiet.Select(line => $"{name}:{line.Line}: skipped: {line.Text}")
                : ByTopic(quiet).Select(topic => $"{name}: skipped: {topic}"));
    }

    private static IEnumerable<string> ByTopic(List<SkippedLine> lines)
    {
        var topics = lines.GroupBy(KeywordOf).OrderByDescending(topic => topic.Count()).ToList();
        var others = topics.Skip(MaxLines - 1).ToList();
        var shown = topics.Take(MaxLines - 1).Select(topic => $"{topic.Key}, {Numbers([.. topic])}");
        var names = string.Join(", ", Cut([.. others.Select(topic => topic.Key)], 2 * MaxLines));
        return others is [] ? shown : shown.Append($"{names}: {others.Sum(topic => topic.Count())} more lines");
    }

    private static string KeywordOf(SkippedLine line)
    {
        var word = line.Topic.Split(' ').FirstOrDefault(word => word is not "undo") ?? "";
        return word.Length is > 0 and <= MaxTopicLength && char.IsAsciiLetter(word[0]) ? word : "other text";
    }

    private static string Numbers(List<SkippedLine> lines)
    {
        // Consecutive lines have the same difference between their number and their place.
        var ranges = lines.Index().GroupBy(each => each.Item.Line - each.Index, each => each.Item.Line)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}");
        return $"{lines.Count} {(lines.Count == 1 ? "line" : "lines")}: {string.Join(", ", Cut([.. ranges], MaxRanges))}";
    }

    private static IEnumerable<string> Cut(List<string> all, int most) => all.Count > most ? all.Take(most).Append("...") : all;
}
