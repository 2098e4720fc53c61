namespace Fabric.Protocols.Commands;

/// <summary>Moving between views, and saving.</summary>
internal static class ShellCommands
{
    public static IEnumerable<Declaration> All =>
    [
        new Verb(View.User, Family.IPv4, "system-view", "Enter system view", typed => typed.MoveTo(typed.Editor.InSystemView)),
        new Verb(View.Any, Family.IPv4, "quit", "Leave this view", typed => typed.Editor.IsUserView
            ? new(typed.Say("").Reply with { EndsSession = true })
            : typed.MoveTo(typed.Editor.Parent)),
        new Verb(View.Any, Family.IPv4, "return", "Go back to user view", typed => typed.MoveTo(typed.Editor.InSystemView.Parent)),
        new Verb(View.Any, Family.IPv4, "save [ force ]", "Make the running configuration the saved one",
            typed => typed.Say("Saved the current configuration successfully.\n") with { Save = true }),
        .. ConfigurationDisplay.All,
    ];
}
