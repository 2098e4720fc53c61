using Fabric.Protocols.Commands.Changes;

namespace Fabric.Protocols.Commands;

/// <summary>Moving between views, and the settings of one terminal.</summary>
internal static class ShellCommands
{
    public static IEnumerable<Declaration> All =>
    [
        new Verb(View.User, Family.IPv4, "system-view", "Enter system view", typed => typed.MoveTo(typed.Editor.InSystemView)),
        new Verb(View.Any, Family.IPv4, "quit", "Leave this view", typed => typed.Editor.IsUserView
            ? new(typed.Say("").Reply with { EndsSession = true })
            : typed.MoveTo(typed.Editor.Parent)),
        new Verb(View.Any, Family.IPv4, "return", "Go back to user view", typed => typed.MoveTo(typed.Editor.InSystemView.Parent)),
        InterfaceRange.Command,
        OfTerminal("screen-length disable", "Show long output without pausing, on this terminal", TerminalChange.PagerOff),
        OfTerminal("undo screen-length disable", "Pause long output after each screen", TerminalChange.PagerOn),
        OfTerminal("terminal monitor", "Show the log and debugging on this terminal as they come", TerminalChange.MonitorOn,
            "The current terminal is enabled to display logs.\n"),
        OfTerminal("undo terminal monitor", "Show no log on this terminal", TerminalChange.MonitorOff,
            "The current terminal is disabled to display logs.\n"),
        OfTerminal("terminal debugging", "Let terminal monitor show debugging, as it does at first", TerminalChange.DebuggingOn,
            "The current terminal is enabled to display debugging logs.\n"),
        OfTerminal("undo terminal debugging", "Keep debugging off this terminal", TerminalChange.DebuggingOff,
            "The current terminal is disabled to display debugging logs.\n"),
        .. ChangeCommands.All,
        .. ConfigurationDisplay.All,
    ];

    private static Verb OfTerminal(string syntax, string help, TerminalChange change, string says = "") =>
        new(View.User, Family.IPv4, syntax, help, typed => new(typed.Say(says).Reply with { Terminal = change }));
}
