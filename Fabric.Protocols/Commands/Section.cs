using System.Collections.Immutable;
using System.Text;

namespace Fabric.Protocols.Commands;

/// <summary>The lines of one view, by command and then by key, each with the view that it opens. Immutable.</summary>
internal sealed class Section
{
    private static readonly ImmutableSortedDictionary<string, (Line Line, Section Inner)> NoLines =
        ImmutableSortedDictionary.Create<string, (Line, Section)>(StringComparer.Ordinal);

    private readonly ImmutableSortedDictionary<int, ImmutableSortedDictionary<string, (Line Line, Section Inner)>> commands;

    private Section(ImmutableSortedDictionary<int, ImmutableSortedDictionary<string, (Line, Section)>> commands) =>
        this.commands = commands;

    public static Section Empty { get; } = new(ImmutableSortedDictionary<int, ImmutableSortedDictionary<string, (Line, Section)>>.Empty);

    public IEnumerable<(Line Line, Section Inner)> Lines => commands.Values.SelectMany(lines => lines.Values);

    /// <summary>The view that this line opens, or null if the line is not here.</summary>
    public Section? Inside(Line line) => LinesOf(line).TryGetValue(line.Key, out var found) ? found.Inner : null;

    /// <summary>The lines here of the same command, in the order of their keys.</summary>
    public IEnumerable<Arguments> Like(Line line) =>
        LinesOf(line).Values.Select(each => each.Line.Arguments).Where(other => other.Vpn == line.Arguments.Vpn);

    /// <summary>Whether this very line is here already.</summary>
    public bool Holds(Line line) => LinesOf(line).TryGetValue(line.Key, out var found) && found.Line.Arguments.Text == line.Arguments.Text;

    public bool HasRoomFor(Line line) => LinesOf(line).Count < line.Setting.Limit || Inside(line) is not null;

    public Section With(Line line, Section? inner = null) => Replace(
        line, line.IsDefault ? LinesOf(line).Remove(line.Key) : LinesOf(line).SetItem(line.Key, (line, inner ?? Inside(line) ?? Empty)));

    /// <summary>This very section if nothing agrees with the <c>undo</c>.</summary>
    public Section Without(Line undo)
    {
        var lines = LinesOf(undo);
        string[] keys = lines.TryGetValue(undo.Key, out var exact) && exact.Line.IsUndoneBy(undo)
            ? [undo.Key]
            : [.. lines.Where(each => each.Value.Line.IsUndoneBy(undo)).Select(each => each.Key)];
        var rest = keys is [] ? this : Replace(undo, lines.RemoveRange(keys));
        return undo.Setting.Owns is { } owns ? rest.Without(line => owns(undo.Arguments, line.Arguments)) : rest;
    }

    /// <summary>Adds a line, or its <c>undo</c>, to the sum of the earlier ones.</summary>
    public Section Adding(Line line, Tally tally)
    {
        var lines = LinesOf(line);
        var sum = tally.Combine(lines.GetValueOrDefault(line.Key).Line, line);
        return Replace(line, sum is null ? lines.Remove(line.Key) : lines.SetItem(line.Key, (sum, Empty)));
    }

    /// <summary>Changes the view that these lines lead to.</summary>
    public Section Edit(ReadOnlySpan<Line> path, Func<Section, Section> change) =>
        path is [var opener, .. var rest] ? With(opener, (Inside(opener) ?? Empty).Edit(rest, change)) : change(this);

    /// <summary>Gives each line another view, or with null removes it.</summary>
    public Section Rebuild(Func<(Line Line, Section Inner), Section?> inner) => Lines.Aggregate(this, (section, each) => inner(each) switch
    {
        null => section.Replace(each.Line, section.LinesOf(each.Line).Remove(each.Line.Key)),
        var next => next == each.Inner ? section : section.With(each.Line, next),
    });

    public static RouterSettings Apply(IEnumerable<(Line Line, Section Inner)> some, RouterSettings settings)
    {
        foreach (var lines in some.GroupBy(each => each.Line.Form.Rank))
        {
            settings = lines.First().Line.Setting.Apply(settings, [.. lines.Select(each => each.Line.Arguments)]);
            settings = lines.Aggregate(settings, (sum, each) => each.Inner.commands.IsEmpty ? sum : Apply(each.Inner.Lines, sum));
        }

        return settings;
    }

    /// <summary>The saved form of some lines of system view: a <c>#</c> around each view, and between different commands.</summary>
    public static string Write(IEnumerable<(Line Line, Section Inner)> lines)
    {
        var text = new StringBuilder();
        int? previous = null;
        foreach (var (line, inner) in lines)
        {
            var opens = line.Setting.Opens is not null;
            if (opens || line.Form.Rank != previous) text.Append("#\n");
            text.Append(opens ? "" : " ").Append(line.Arguments.Text).Append('\n');
            inner.WriteTo(text, 1);
            previous = line.Form.Rank;
        }

        return text.Append("#\nreturn\n").ToString();
    }

    private Section Without(Predicate<Line> goes) => Lines.Aggregate(this, (rest, each) =>
        goes(each.Line) ? rest.Replace(each.Line, rest.LinesOf(each.Line).Remove(each.Line.Key))
        : each.Inner.Without(goes) is var inner && inner != each.Inner ? rest.With(each.Line, inner)
        : rest);

    private void WriteTo(StringBuilder text, int depth)
    {
        foreach (var (line, inner) in Lines)
        {
            foreach (var each in line.Arguments.Text.Split('\n')) text.Append(' ', depth).Append(each).Append('\n');
            inner.WriteTo(text, depth + 1);
            if (line.Setting.Opens is not null) text.Append(' ', depth).Append("#\n");
        }
    }

    private ImmutableSortedDictionary<string, (Line Line, Section Inner)> LinesOf(Line line) =>
        commands.GetValueOrDefault(line.Form.Rank, NoLines);

    private Section Replace(Line line, ImmutableSortedDictionary<string, (Line, Section)> lines) =>
        new(lines.IsEmpty ? commands.Remove(line.Form.Rank) : commands.SetItem(line.Form.Rank, lines));
}
