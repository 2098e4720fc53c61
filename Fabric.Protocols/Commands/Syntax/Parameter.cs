namespace Fabric.Protocols.Commands.Syntax;

/// <summary>A kind of value.</summary>
/// <param name="Label">How <c>?</c> shows it, such as X.X.X.X.</param>
/// <param name="Meaning">What it must be, as a noun phrase for <c>?</c> and for errors.</param>
/// <param name="Read">Reads one word, or gives null.</param>
internal sealed record Parameter(string Label, string Meaning, Func<string, Parameter.Result?> Read)
{
    /// <summary>Takes the rest of the line as it was typed, and not one word.</summary>
    public bool IsText { get; init; }

    /// <summary>Words that <c>?</c> and Tab offer in place of the label.</summary>
    public IReadOnlyList<string> Offers { get; init; } = [];

    internal abstract record Result;

    /// <summary>A whole value, and how the saved form writes it.</summary>
    internal sealed record Value(object Content, string Text) : Result
    {
        /// <summary>For a list: what would make it longer.</summary>
        public Parameter? More { get; init; }
    }

    /// <summary>The first word of a value that has two, such as an address before its mask.</summary>
    internal sealed record Partial(Parameter Second) : Result;
}
