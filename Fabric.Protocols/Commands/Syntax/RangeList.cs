using static Fabric.Protocols.Commands.Syntax.Parameter;

namespace Fabric.Protocols.Commands.Syntax;

/// <summary>The guides' lists, whose items are <c>a</c> or <c>a to b</c>. The value lists all that they cover.</summary>
internal static class RangeList
{
    public const int MaxItems = 10;

    private const int MaxPortsInARange = 1024;

    /// <param name="single">Reads one value.</param>
    /// <param name="span">The values from one to another; null if those make no range.</param>
    public static Parameter Of<T>(Parameter single, Func<object, object, IEnumerable<T>?> span) =>
        new Reader<T>(single, span, [], "", 0).Item();

    public static IEnumerable<int>? Numbers(object first, object last) =>
        (first, last) is (long low, long high) && low <= high ? Enumerable.Range((int)low, (int)(high - low + 1)) : null;

    public static IEnumerable<InterfaceName>? Ports(object first, object last) =>
        first is InterfaceName { MayBridge: true } ? Interfaces(first, last) : null;

    /// <summary>The ends of a range differ only in their last number.</summary>
    public static IEnumerable<InterfaceName>? Interfaces(object first, object last) =>
        (first, last) is (InterfaceName { Bits: var low }, InterfaceName { Bits: var high })
        && low >> 16 == high >> 16 && low <= high && high - low < MaxPortsInARange
            ? Enumerable.Range(0, (int)(high - low + 1)).Select(offset => new InterfaceName(low + (uint)offset))
            : null;

    /// <summary>Passes on a value once its last word has been read.</summary>
    private static Parameter Then(Parameter parameter, Func<Value, Result?> next) => parameter with
    {
        Read = word => parameter.Read(word) switch
        {
            Value value => next(value),
            Partial partial => new Partial(Then(partial.Second, next)),
            _ => null,
        },
    };

    private sealed record Reader<T>(
        Parameter Single, Func<object, object, IEnumerable<T>?> Span, ValueList<T> Values, string Text, int Items)
    {
        public Parameter Item() =>
            Then(Single, first => Add(first, first, first.Text) is { } list ? list.Whole(list.After(first, this)) : null);

        private Parameter After(Value first, Reader<T> before)
        {
            var end = Then(Single with { Meaning = $"the end of a range that starts at {first.Text}" },
                last => before.Add(first, last, $"{first.Text} to {last.Text}") is { } list ? list.Whole(list.Next()) : null);
            var item = Next();
            return new(item is null ? "to" : $"to|{item.Label}", item is null ? "'to'" : $"'to', or {item.Meaning}",
                word => word.Equals("to", StringComparison.OrdinalIgnoreCase) ? new Partial(end) : item?.Read(word));
        }

        private Parameter? Next() => Items < MaxItems ? Item() : null;

        private Reader<T>? Add(Value first, Value last, string text) => Span(first.Content, last.Content) is { } values
            ? this with { Values = [.. Values.Union(values)], Text = $"{Text} {text}".TrimStart(), Items = Items + 1 }
            : null;

        private Value Whole(Parameter? more) => new(Values, Text) { More = more };
    }
}
