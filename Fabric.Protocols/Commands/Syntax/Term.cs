namespace Fabric.Protocols.Commands.Syntax;

/// <summary>A piece of a command's syntax.</summary>
internal abstract record Term;

/// <summary>What one word is matched against. <paramref name="Order"/> is its place in the syntax, and so in the saved form.</summary>
internal abstract record Terminal(string Name, int Order) : Term;

internal sealed record Keyword(string Name, int Order) : Terminal(Name, Order);

internal sealed record Slot(string Name, int Order, Parameter Parameter) : Terminal(Name, Order);

internal sealed record Sequence(Term[] Terms) : Term;

/// <summary><c>{ a | b }</c> or <c>[ a | b ]</c>. With a <c>*</c> after it, several may be given, each once and in any order.</summary>
internal sealed record Choice(Term[] Options, bool IsOptional, bool AllowsSeveral) : Term;

/// <summary>What is left to match: a stack of terms, where null is the end of the command.</summary>
internal sealed record Rest(Term First, Rest? Then)
{
    /// <summary>Every terminal that may come next, with what is left after it; and a null terminal if the command may end here.</summary>
    public static IEnumerable<(Terminal? Next, Rest? After)> Steps(Rest? rest) => rest?.First switch
    {
        Terminal terminal => [(terminal, rest.Then)],
        Sequence sequence => Steps(Enumerable.Reverse(sequence.Terms).Aggregate(rest.Then, (then, term) => new(term, then))),
        Choice choice => choice.Options
            .SelectMany(option => Steps(new(option, After(choice, option, rest.Then))))
            .Concat(choice.IsOptional ? Steps(rest.Then) : []),
        _ => [(null, null)],
    };

    private static Rest? After(Choice choice, Term taken, Rest? then) => choice.AllowsSeveral
        ? new(new Choice([.. choice.Options.Where(option => !ReferenceEquals(option, taken))], true, true), then)
        : then;
}
