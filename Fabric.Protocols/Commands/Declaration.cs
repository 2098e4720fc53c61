using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands;

/// <summary>
/// The one declaration of a command. Parsing, <c>?</c>, Tab, <c>undo</c>, the saved form and the reference all come from it.
/// Its syntax is in the notation that <see cref="Notation"/> reads.
/// </summary>
internal abstract record Declaration(View View, Family Family, string Syntax, string Help)
{
    /// <summary>Other spellings of its leading keywords, such as version 5's. They are accepted, and never shown or saved.</summary>
    public ValueList<Alias> Aliases { get; init; }

    /// <summary>Whether all of it is another version's way to say something, and so is treated as an alias is.</summary>
    public bool IsSpelling { get; init; }

    /// <summary>Why these arguments are refused, or null. What depends on other lines is a conflict: see <see cref="Grammar"/>.</summary>
    public Func<Arguments, string?> Refusal { get; init; } = _ => null;

    public IEnumerable<string> SpellingsOf(string syntax) =>
        Aliases.Aggregate(Enumerable.Repeat(syntax, 1), (spellings, alias) => spellings.Union(spellings.Select(alias.Respell)));
}

internal readonly record struct Alias(string Canonical, string Other)
{
    public string Respell(string syntax) => syntax.IndexOf(Canonical, StringComparison.Ordinal) is >= 0 and var at
        ? syntax[..at] + Other + syntax[(at + Canonical.Length)..]
        : syntax;
}

/// <summary>A command that acts at once, and leaves no line in the configuration.</summary>
internal sealed record Verb(View View, Family Family, string Syntax, string Help, Func<Invocation, ShellOutcome> Run)
    : Declaration(View, Family, Syntax, Help);

/// <summary>
/// A command that is a line of the configuration. <paramref name="Apply"/> gets all its lines in one view and starts from the defaults,
/// so it needs no inverse: <c>undo</c> removes the line, and the settings are worked out again.
/// </summary>
internal sealed record Setting(
    View View, Family Family, string Syntax, string Help, Func<RouterSettings, IReadOnlyList<Arguments>, RouterSettings> Apply)
    : Declaration(View, Family, Syntax, Help)
{
    /// <summary>What holds without the line. A line that sets this very value is not kept, unless it <see cref="Overrides"/>.</summary>
    public string Default { get; init; } = "none";

    /// <summary>Whether it takes the place of a value from a wider view.</summary>
    public bool Overrides { get; init; }

    /// <summary>What follows <c>undo</c>. It removes every line that agrees with the values given.</summary>
    public string Undo { get; init; } = string.Join(' ', Notation.HeadOf(Syntax));

    /// <summary>The whole command that removes it. What is on by default is saved with <c>undo</c>, and comes back without.</summary>
    public string Reversal => Undo.StartsWith("undo ", StringComparison.Ordinal) ? Undo["undo ".Length..] : $"undo {Undo}";

    /// <summary>The values that tell its lines apart. Without any, a view has at most one such line.</summary>
    public ValueList<string> Key { get; init; }

    public View? Opens { get; init; }

    /// <summary>A line that the view which it opens must be given, seeing that view and all of this command's; or null.</summary>
    public Func<Section, IEnumerable<Section>, string?>? Needs { get; init; }

    /// <summary>Whether the VPN instances are not to share this line of system view, though it cannot name one of them.</summary>
    public bool IsPublic { get; init; }

    /// <summary>How many such lines a view may have.</summary>
    public int Limit { get; init; } = int.MaxValue;

    /// <summary>What a typed line stands for, given this command's lines that are in the view already; null for itself.</summary>
    public Func<Line, IEnumerable<Arguments>, string?> Expand { get; init; } = (_, _) => null;

    /// <summary>Why a line is refused beside this command's lines that are in the view already, or null.</summary>
    public Func<Arguments, IEnumerable<Arguments>, string?> Clash { get; init; } = (_, _) => null;

    /// <summary>Why a line has no effect here, or null. Such a line is accepted with that notice, and kept only for a view.</summary>
    public Func<Arguments, string?> Notice { get; init; } = _ => null;

    /// <summary>Whether a line is refused for what Fabric lacks and not for a mistake, so that a saved file skips it.</summary>
    public Func<Arguments, bool> IsLacking { get; init; } = _ => false;

    /// <summary>Whether its <c>undo</c> also takes another line with it, of this view or of one inside it.</summary>
    public Func<Arguments, Arguments, bool>? Owns { get; init; }

    /// <summary>More lines to run in the same view after this one is set, or with true, undone.</summary>
    public Func<Arguments, bool, string[]> Then { get; init; } = (_, _) => [];

    /// <summary>Whether it only stands for the lines of <see cref="Then"/>, and leaves none of its own.</summary>
    public bool IsShorthand { get; init; }

    /// <summary>
    /// For a shorthand whose lines come in pairs: it leaves out a pair whose view does not exist, and is refused if all are.
    /// </summary>
    public bool CreatesNothing { get; init; }

    /// <summary>For a line that opens a view: whether what it names exists without the line.</summary>
    public Func<Arguments, bool> IsBuiltIn { get; init; } = _ => false;

    /// <summary>Set where each line adds to the ones before it, and each <c>undo</c> takes away.</summary>
    public Tally? Tally { get; init; }
}

internal static class Declarations
{
    /// <summary>Accepts <paramref name="other"/> in place of these keywords, if the command has them.</summary>
    public static T Or<T>(this T command, string canonical, string other)
        where T : Declaration => command with { Aliases = [.. command.Aliases, new(canonical, other)] };
}
