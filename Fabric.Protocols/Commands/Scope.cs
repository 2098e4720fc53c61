namespace Fabric.Protocols.Commands;

/// <summary>Where a group of settings is typed, and which part of <see cref="RouterSettings"/> they change.</summary>
/// <param name="View">The view that takes them.</param>
/// <param name="Family">The family of their addresses.</param>
/// <param name="Update">Applies a change to that part.</param>
internal sealed record Scope<T>(View View, Family Family, Func<RouterSettings, Arguments, Func<T, T>, RouterSettings> Update)
{
    /// <summary>The keywords that all of them start with.</summary>
    public string Prefix { get; init; } = "";

    public ValueList<Alias> Aliases { get; init; }

    /// <inheritdoc cref="Setting.Overrides"/>
    public bool Overrides { get; init; }

    /// <summary>A smaller part of the settings, typed in the same place.</summary>
    public Scope<TPart> Part<TPart>(Func<T, Arguments, Func<TPart, TPart>, T> update) =>
        new(View, Family, (settings, arguments, change) => Update(settings, arguments, whole => update(whole, arguments, change)))
        {
            Prefix = Prefix,
            Aliases = Aliases,
            Overrides = Overrides,
        };

    /// <summary>A setting that a view has once: typing it again replaces it.</summary>
    public Setting Set(string syntax, string help, string byDefault, Func<T, Arguments, T> effect) =>
        Declare(syntax, help, (part, lines) => lines.Aggregate(part, effect)) with { Default = byDefault };

    /// <summary>A setting without a value, off until it is typed.</summary>
    public Setting Switch(string syntax, string help, Func<T, T> effect) => Set(syntax, help, "off", (part, _) => effect(part));

    /// <summary>A setting without a value, on until its <c>undo</c> is typed.</summary>
    public Setting SwitchOff(string syntax, string help, Func<T, Arguments, T> effect) =>
        (this with { Prefix = $"undo {Prefix}".Trim() }).Set(syntax, help, "on", effect);

    /// <summary>A setting that a view has many of, told apart by the values that <paramref name="undo"/> names.</summary>
    public Setting List(string syntax, string undo, string help, Func<T, IReadOnlyList<Arguments>, T> effect) =>
        Declare(syntax, help, effect) with
        {
            Undo = Prefixed(undo),
            Key = [.. undo.Split(' ').Where(word => word[0] is '<').Select(word => word[1..^1].Split(':')[0])],
        };

    /// <summary>A line that opens a view. Its <c>undo</c> removes the view with all that is in it.</summary>
    public Setting Open(string syntax, string help, View view, Func<T, Arguments, T>? effect = null) =>
        List(syntax, syntax, help, (part, lines) => effect is null ? part : lines.Aggregate(part, effect)) with { Opens = view };

    /// <summary>A line that stands for others, which it gives; with true, for their <c>undo</c>.</summary>
    public Setting Shorthand(string syntax, string help, Func<Arguments, bool, string[]> lines) =>
        Declare(syntax, help, (part, _) => part) with { Undo = Prefixed(syntax), IsShorthand = true, Then = lines };

    private Setting Declare(string syntax, string help, Func<T, IReadOnlyList<Arguments>, T> effect) =>
        new(View, Family, Prefixed(syntax), help, (settings, lines) => Update(settings, lines[0], part => effect(part, lines)))
        {
            Aliases = Aliases,
            Overrides = Overrides,
        };

    private string Prefixed(string syntax) => $"{Prefix} {syntax}".Trim();
}

internal static class Scope
{
    public static Scope<RouterSettings> System(Family family = Family.IPv4) =>
        new(View.System, family, (settings, _, change) => change(settings));
}
