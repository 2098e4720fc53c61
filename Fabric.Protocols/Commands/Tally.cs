namespace Fabric.Protocols.Commands;

/// <summary>How the lines of one command add up. A view keeps only their sum, as the value named <see cref="Sum"/>.</summary>
/// <param name="Start">The sum of no lines.</param>
/// <param name="Add">The sum after one more line, or with true after an <c>undo</c>.</param>
/// <param name="Write">The lines that lead from the start to a sum.</param>
internal sealed record Tally(object Start, Func<object, Arguments, bool, object> Add, Func<object, IEnumerable<string>> Write)
{
    public const string Sum = "sum";

    public static Tally Of<T>(T start, Func<T, Arguments, bool, T> add, Func<T, IEnumerable<string>> write)
        where T : notnull => new(start, (sum, line, undone) => add((T)sum, line, undone), sum => write((T)sum));

    /// <summary>The line to keep in place of the earlier one; null if nothing is left to say.</summary>
    public Line? Combine(Line? earlier, Line typed)
    {
        var sum = Add(earlier?.Arguments.ValueOf(Sum) ?? Start, typed.Arguments, typed.Form.IsUndo);
        return sum.Equals(Start) ? null : typed with { Arguments = typed.Arguments.With(new(Sum, sum, string.Join('\n', Write(sum)), 0)) };
    }
}
