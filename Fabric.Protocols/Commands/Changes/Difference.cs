namespace Fabric.Protocols.Commands.Changes;

/// <summary>A line that only one of two configurations has, and the lines that open its view.</summary>
internal sealed record Difference(bool IsAdded, IReadOnlyList<string> Views, string Line)
{
    /// <summary>Both are sorted alike, so one pass finds all, in the order of the saved form.</summary>
    public static IEnumerable<Difference> Between(Section before, Section after) => Between(before, after, []);

    /// <summary>Like a unified diff, where the context of a line is its view.</summary>
    public static void Write(IEnumerable<Difference> differences, Action<string> add)
    {
        IReadOnlyList<string> open = [];
        foreach (var (isAdded, views, line) in differences)
        {
            var shared = views.Zip(open).TakeWhile(pair => pair.First == pair.Second).Count();
            if (shared == 0 && (views.Count > 0 || open.Count != 1)) add("@@");
            for (var depth = shared; depth < views.Count; depth++) add(new string(' ', depth + 1) + views[depth]);
            add($"{(isAdded ? '+' : '-')}{new string(' ', views.Count)}{line}");
            open = [.. views, line];
        }
    }

    private static IEnumerable<Difference> Between(Section before, Section after, string[] views)
    {
        if (before == after) yield break;
        using var old = before.Lines.GetEnumerator();
        using var next = after.Lines.GetEnumerator();
        for (var (hasOld, hasNext) = (old.MoveNext(), next.MoveNext()); hasOld || hasNext;)
        {
            var order = !hasNext ? -1 : !hasOld ? 1 : Compare(old.Current.Line, next.Current.Line);
            var (gone, gained) = (Part(order <= 0, old), Part(order >= 0, next));
            var found = gone.Lines.SequenceEqual(gained.Lines)
                ? Between(gone.Inner, gained.Inner, [.. views, .. gone.Lines])
                : Only(gone, gained.Lines, isAdded: false, views).Concat(Only(gained, gone.Lines, isAdded: true, views));
            foreach (var difference in found) yield return difference;
            if (order <= 0) hasOld = old.MoveNext();
            if (order >= 0) hasNext = next.MoveNext();
        }
    }

    /// <summary>A <see cref="Tally"/> is saved as several lines.</summary>
    private static (string[] Lines, Section Inner) Part(bool isThere, IEnumerator<(Line Line, Section Inner)> at) =>
        isThere ? (at.Current.Line.Arguments.Text.Split('\n'), at.Current.Inner) : ([], Section.Empty);

    private static IEnumerable<Difference> Only((string[] Lines, Section Inner) part, string[] others, bool isAdded, string[] views) =>
        part.Lines.Except(others).Select(line => new Difference(isAdded, views, line))
            .Concat(Between(Section.Empty, part.Inner, [.. views, .. part.Lines]).Select(inner => inner with { IsAdded = isAdded }));

    private static int Compare(Line one, Line other) =>
        ReferenceEquals(one, other) ? 0
        : one.Form.Rank != other.Form.Rank ? one.Form.Rank - other.Form.Rank
        : string.CompareOrdinal(one.Key, other.Key);
}
