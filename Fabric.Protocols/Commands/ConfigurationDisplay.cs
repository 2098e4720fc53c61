using Fabric.Protocols.Chassis;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Commands;

/// <summary>The configuration, or a part of it, in its saved form.</summary>
internal static class ConfigurationDisplay
{
    public static IEnumerable<Declaration> All =>
    [
        Show("current-configuration [ interface [ <interface> ] ]", "Show the running configuration", Current),
        Show("this", "Show the configuration of this view", This),
        Displays.Show(Family.IPv4, "saved-configuration", "Show the configuration as it was last saved",
            (state, _) => new Row(state.Facts.OfType<SavedConfigurationFact>().FirstOrDefault()?.Text),
            (page, row) => page.Add(row.Configuration?.TrimEnd() ?? "No configuration has been saved.")),
    ];

    private static Verb Show(string syntax, string help, Func<Invocation, string> text) => new(
        View.Any, Family.IPv4, $"display {syntax}", help,
        typed => typed.Say(typed.Json ? DisplayJson.Of(new Row(text(typed))) : text(typed)));

    private static string Current(Invocation typed) => !typed.Arguments.Has("interface")
        ? typed.Running.Text
        : Section.Write(typed.Running.Root.Lines.Where(each =>
            each.Line.Setting.Opens == InterfaceCommands.View && typed.Arguments.Admits(each.Line.Arguments.Interface)));

    private static string This(Invocation typed)
    {
        var (root, path) = (typed.Running.Root, typed.Editor.Path);
        if (path is [.., var opener]) return Section.Write([(opener, path.Aggregate(root, (section, line) => section.Inside(line)!))]);
        return Section.Write(typed.Editor.IsUserView ? [] : root.Lines.Where(each => each.Line.Setting.Opens is null));
    }

    private sealed record Row(string? Configuration);
}
