using System.Globalization;

namespace Fabric.Node.Labs.Files;

/// <summary>A YAML scalar, list or mapping that knows where it stands, so that every way of reading it can name the line.</summary>
internal sealed record YamlValue(string File, int Line)
{
    private static readonly (string Suffix, double Seconds)[] Units = [("ms", 0.001), ("s", 1), ("m", 60)];
    private static readonly TimeSpan LongestDuration = TimeSpan.FromDays(1);

    public string? Scalar { get; init; }

    public IReadOnlyList<YamlValue>? Items { get; init; }

    public IReadOnlyList<(YamlValue Key, YamlValue Value)>? Pairs { get; init; }

    /// <summary>How many values this one holds, with itself and with its aliases spelled out.</summary>
    public int Size { get; init; } = 1;

    public LabException Wrong(string cause) => LabException.At(File, Line, cause);

    public LabException IsNot(string expected) => Wrong($"expected {expected}, found {this switch
    {
        { Scalar: "" } => "nothing",
        { Scalar: { } text } => $"'{(text.Length > 60 ? text[..60] + "..." : text).ReplaceLineEndings(" ")}'",
        { Items: not null } => "a list",
        _ => "a mapping",
    }}");

    public string Text() => Scalar is { Length: > 0 } text ? text : throw IsNot("text");

    public IReadOnlyList<YamlValue> List() => Items ?? (Scalar is "" ? [] : throw IsNot("a list"));

    public IReadOnlyList<YamlValue> OneOrMore() => Items ?? [this];

    public IReadOnlyList<(YamlValue Key, YamlValue Value)> Map() => Pairs ?? (Scalar is "" ? [] : throw IsNot("a mapping"));

    /// <summary>A mapping that has no keys but these.</summary>
    public YamlFields Fields(params string[] known) => new(this, known);

    public int Number(int min, int max) => int.TryParse(Scalar, NumberStyles.None, null, out var number) && number >= min && number <= max
        ? number
        : throw IsNot($"a whole number from {min} to {max}");

    public double Fraction(double min, double max) => ParseFraction(Scalar) is { } number && number >= min && number <= max
        ? number
        : throw IsNot($"a number from {min} to {max}");

    public T Choice<T>(params (string Word, T Value)[] choices) =>
        Array.FindIndex(choices, choice => choice.Word.Equals(Scalar, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? choices[index].Value
            : throw IsNot($"one of {string.Join(", ", choices.Select(choice => choice.Word))}");

    public TimeSpan Duration()
    {
        foreach (var (suffix, seconds) in Units)
        {
            if (Scalar?.EndsWith(suffix, StringComparison.Ordinal) is not true) continue;
            if (ParseFraction(Scalar[..^suffix.Length]) * seconds is { } total && total <= LongestDuration.TotalSeconds)
                return TimeSpan.FromMilliseconds(Math.Round(total * 1000));
        }

        throw IsNot("a duration of at most a day, such as 500ms, 10s or 3m");
    }

    public Address Group() => Address.TryParse(Scalar, out var group) && group.IsMulticast ? group : throw IsNot("a multicast address");

    public Address Unicast() => Address.TryParse(Scalar, out var address) && address.IsUnicast ? address : throw IsNot("a unicast address");

    /// <summary>On one line, and short enough to name a step in a report.</summary>
    public override string ToString() => this switch
    {
        { Scalar: { } text } when text.Trim().Split('\n') is [var first, _, ..] => $"{first} ...",
        { Scalar: { } text } => text.Length > 80 ? $"{text[..40]}..." : text.Trim(),
        { Items: { } items } => $"[{string.Join(", ", items.Take(3))}{(items.Count > 3 ? ", ..." : "")}]",
        _ => $"{{{string.Join(", ", Map().Select(pair => $"{pair.Key}: {pair.Value}"))}}}",
    };

    private static double? ParseFraction(string? text) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;
}
