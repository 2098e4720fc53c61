using Fabric.Protocols.Chassis;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Commands;

/// <summary>The configuration, or a part of it, in its saved form.</summary>
internal static class ConfigurationDisplay
{
    public static IEnumerable<Declaration> All =>
    [
        Show("current-configuration [ interface [ <interface> ] ]", "Show the running configuration", Current),
        Show("current-configuration configuration [ <view:word-31> ]",
            "Show the views of the running configuration, or those of one keyword", Views),
        Show("this", "Show the configuration of this view", This),
        new Verb(View.Any, Family.IPv4, "display saved-configuration", "Show the configuration as it was last saved", typed => typed.Show(
            state => new Row(state.Facts.Find(new(ItemKind.SavedConfiguration)) is SavedConfigurationFact saved
                ? typed.Shown(saved.Text)
                : null),
            (page, row) => page.Add(row.Configuration?.TrimEnd() ?? "No configuration has been saved."))),
    ];

    private static Verb Show(string syntax, string help, Func<Invocation, string> text) => new(
        View.Any, Family.IPv4, $"display {syntax}", help,
        typed => typed.Say(typed.Json ? DisplayJson.Of(new Row(typed.Shown(text(typed)))) : typed.Shown(text(typed))));

    private static string Current(Invocation typed) => !typed.Arguments.Has("interface")
        ? typed.Running.Text
        : Section.Write(typed.Running.Root.Lines.Where(each =>
            each.Line.Setting.Opens == InterfaceCommands.View && typed.Arguments.Admits(each.Line.Arguments.Interface)));

    private static string Views(Invocation typed) => Section.Write(typed.Running.Root.Lines.Where(each =>
        each.Line.Setting.Opens is { } view && view != InterfaceCommands.View
        && each.Line.Arguments.Text.Replace(' ', '-')
        .StartsWith(typed.Arguments.ValueOf("view") as string ?? "", StringComparison.OrdinalIgnoreCase)));

    private static string This(Invocation typed)
    {
        var (root, path) = (typed.Running.Root, typed.Editor.Path);
        if (path is [.., var opener]) return Section.Write([(opener, path.Aggregate(root, (section, line) => section.Inside(line)!))]);
        return Section.Write(typed.Editor.IsUserView ? [] : root.Lines.Where(each => each.Line.Setting.Opens is null));
    }

    private sealed record Row(string? Configuration);
}
