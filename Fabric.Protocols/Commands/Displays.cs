using System.Globalization;
using System.Text.Json;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>Declares a display: rows from the router's state, and their text. The same rows are its JSON.</summary>
internal static class Displays
{
    /// <param name="family">The family of its addresses.</param>
    /// <param name="syntax">What follows <c>display</c>.</param>
    /// <param name="help">What it shows.</param>
    /// <param name="rows">Picks and sorts.</param>
    /// <param name="write">Lays out.</param>
    /// <param name="parts">What it needs beyond the facts.</param>
    public static Verb Show<T>(
        Family family, string syntax, string help, Func<RouterState, Arguments, T> rows, Action<Page, T> write,
        StateParts parts = default) =>
        new(View.Any, family, $"display {syntax}", help, typed => typed.Arguments.Has(InstanceSyntax.All)
            ? AllInstances.Show(typed, rows, write, parts)
            : typed.Show(state => rows(state, typed.Arguments), write, parts));

    /// <summary>For a display whose rows depend on more than its arguments.</summary>
    public static ShellOutcome Show<T>(this Invocation typed, Func<RouterState, T> rows, Action<Page, T> write,
        StateParts parts = default) =>
        typed.Say("") with
        {
            Display = new(parts, (state, to) =>
            {
                if (typed.Json) DisplayJson.Write(rows(state), to);
                else write(new(typed.Arguments, to), rows(state));
            }),
        };

    /// <summary>The facts of one kind and protocol, on the interface that the command names if it names one.</summary>
    public static IEnumerable<T> FactsOf<T>(this RouterState state, Protocol protocol, Arguments filter)
        where T : Fact
    {
        var only = filter.Interface;
        return state.Facts.OfType<T>().Where(fact => fact.Protocol == protocol && (only.IsNone || fact.Key.Interface == only));
    }

    /// <summary>Null for a timer that is not running. Line cards' clocks may be a little ahead, so it is never negative.</summary>
    public static TimeSpan? Until(this RouterState state, Instant due) => due.IsNever ? null : Instant.Max(due, state.Now) - state.Now;

    public static TimeSpan Since(this RouterState state, Instant start) => state.Now - Instant.Min(start, state.Now);
}

/// <summary>The text of a display, as it is written.</summary>
internal sealed class Page(Arguments arguments, TextWriter text)
{
    public Arguments Arguments => arguments;

    public bool IsVerbose { get; } = arguments.Has("verbose");

    /// <summary>hh:mm:ss, and from one day on, days and hours.</summary>
    public static string Clock(TimeSpan? span, string otherwise = "-") =>
        span?.ToString(span.Value.Days > 0 ? @"d\d\:hh\h" : @"hh\:mm\:ss", CultureInfo.InvariantCulture) ?? otherwise;

    /// <summary>As the JSON spells it, such as pim-ssm.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string OrNull(Address? address) => address?.ToString() ?? "NULL";

    /// <summary>The whole text of something short.</summary>
    public static string Of(Arguments arguments, Action<Page> write)
    {
        using var text = new StringWriter();
        write(new(arguments, text));
        return text.ToString();
    }

    public void Add(string line = "")
    {
        text.Write(line.AsSpan().TrimEnd(' '));
        text.Write('\n');
    }
}
