namespace Fabric.Protocols.Commands.Syntax;

internal enum Fault
{
    Unrecognized,
    Incomplete,
    WrongParameter,
    TooManyParameters,
    Ambiguous,
}

/// <summary>Why a line is no command: the first word that did not fit, and what could have stood there.</summary>
internal sealed record Mismatch(Fault Fault, Word Word, IReadOnlyList<Candidate> Expected)
{
    /// <summary>The values that could have stood there, with their ranges; empty if none could.</summary>
    public string Values =>
        string.Join(", or ", Expected.Select(candidate => candidate.Next).OfType<Slot>().Select(slot => slot.Parameter.Meaning).Distinct());

    private string Name => Fault switch
    {
        Fault.Incomplete => "Incomplete command",
        Fault.WrongParameter => "Wrong parameter",
        Fault.TooManyParameters => "Too many parameters",
        Fault.Ambiguous => "Ambiguous command",
        _ => "Unrecognized command",
    };

    private string Advice => Values is "" ? "" : $" Expected {Values}.";

    /// <summary>For a terminal, where the line stands after a prompt of this width.</summary>
    public string WithCaret(int promptWidth) =>
        $"{new string(' ', promptWidth + Word.Column)}^\n % {Name} found at '^' position.\n{(Advice is "" ? "" : Advice + "\n")}";

    /// <summary>For a file, where a caret has nothing to stand under.</summary>
    public string InWords() => $"{Name}{(Fault is Fault.Incomplete ? "" : $" at '{Word.Text}'")}.{Advice}";
}
