using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Protocols.Commands.Changes;

/// <summary>Starts the time within which changes must be committed; or without one, commits them.</summary>
internal sealed record CommitErrand(TimeSpan? Delay) : Errand;

/// <summary>The commands about a configuration as a whole: saving, comparing, replacing, and rolling back.</summary>
internal static class ChangeCommands
{
    private const string Current = "Current configuration", Startup = "Startup configuration";

    public static IEnumerable<Declaration> All =>
    [
        new Verb(View.Any, Family.IPv4, "save [ safely ] [ main ] [ force ]", "Make the running configuration the saved one", Save),
        new Verb(View.Any, Family.IPv4, "save <file:cfg>", "Write the running configuration to a file", SaveAs),
        new Verb(View.System, Family.IPv4, "configuration replace file <file:word-255>",
            "Make a file the running configuration, changing only what differs", typed => WithFile(typed, file => Replace(typed, file))),
        new Verb(View.System, Family.IPv4, "configuration commit delay <minutes:1..65535>",
            "Roll back all changes from now on, unless they are committed within that time",
            typed => typed.Say("") with { Errand = new CommitErrand(TimeSpan.FromMinutes(typed.Arguments.Number("minutes"))) }),
        new Verb(View.System, Family.IPv4, "configuration commit", "Keep the changes that would be rolled back",
            typed => typed.Say("") with { Errand = new CommitErrand(null) }),
        Displays.Show(Family.IPv4, "configuration commit", "Show how long is left until changes are rolled back",
            (state, _) => new CommitRow(state.Facts.Find(new(ItemKind.Rollback)) is RollbackFact due ? state.Until(due.Due) : null),
            (page, row) => page.Add(row.RollbackIn is null ? "No rollback is pending." : $"Rollback in: {Page.Clock(row.RollbackIn)}")),
        new Verb(View.Any, Family.IPv4, "display current-configuration diff", "Show what has changed since the last save",
            typed => Compare(typed, Startup, SavedIn, Current, typed.Running)),
        new Verb(View.Any, Family.IPv4, "display diff current-configuration configfile <file:word-255>",
            "Show what replacing the configuration with a file would change",
            typed => WithFile(typed, file => Compare(typed, Current, _ => typed.Running, NameIn(typed), file.Configuration))),
    ];

    private static string NameIn(Invocation typed) => typed.Arguments.Get<string>("file");

    private static ShellOutcome Save(Invocation typed) =>
        typed.Say("Saved the current configuration successfully.\n") with { Save = true };

    private static ShellOutcome SaveAs(Invocation typed) => NameIn(typed) is "startup.cfg" or "flash:/startup.cfg" or "flash:startup.cfg"
        ? Save(typed)
        : Ask(typed, new(NameIn(typed), typed.Running.Text));

    private static ShellOutcome Ask(Invocation typed, FileErrand errand) =>
        new(typed.Refuse("This terminal has no files.").Reply with { File = errand });

    private static ShellOutcome WithFile(Invocation typed, Func<ConfigurationFile, ShellOutcome> use)
    {
        if (!typed.MayChange) return typed.Refuse(Logins.Permissions.Denied);
        if (typed.Request.File is not { } text) return Ask(typed, new(NameIn(typed)));
        var file = typed.Request.Read ?? ConfigurationFile.Read(text);
        if (file.Errors.Count > 0)
            return typed.Refuse(string.Join("\n % ", file.Errors.Select(error => $"Line {error.Line}: {error.Message}")));

        // A wrong or empty file is far likelier than a wish to remove everything.
        return file.Configuration.Root.Lines.Any() ? use(file) : typed.Refuse("The file has no line that Fabric takes.");
    }

    private static ShellOutcome Replace(Invocation typed, ConfigurationFile file)
    {
        var differences = Difference.Between(typed.Running.Root, file.Configuration.Root).ToLookup(each => each.IsAdded);
        var notes = string.Concat(SkipSummary.Of(file, NameIn(typed)).Select(line => line + '\n'));
        var says = $"{notes}Replaced the configuration. Lines added: {differences[true].Count()}, removed: {differences[false].Count()}.\n";
        return Shell.Accept(typed.Running, file.Configuration, Editor.At(file.Configuration.Root, typed.Editor.ViewName), says);
    }

    private static Configuration SavedIn(RouterState state) =>
        ConfigurationFile.Read((state.Facts.Find(new(ItemKind.SavedConfiguration)) as SavedConfigurationFact)?.Text ?? "").Configuration;

    private static ShellOutcome Compare(
        Invocation typed, string from, Func<RouterState, Configuration> before, string to, Configuration after) => typed.Show(
        state => Difference.Between(before(state).Root, after.Root).Select(each => each with { Line = typed.Shown(each.Line) }).ToList(),
        (page, differences) =>
        {
            if (differences is not []) page.Add($"--- {from}\n+++ {to}");
            Difference.Write(differences, page.Add);
        });

    private sealed record CommitRow(TimeSpan? RollbackIn);
}
