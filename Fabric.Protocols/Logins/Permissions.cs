using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Logins;

/// <summary>What a role may do. It is looked up for each line, so a change of role holds at once.</summary>
internal static class Permissions
{
    public const string Denied = "Permission denied.";

    /// <summary>A command is for admins alone unless it is listed here.</summary>
    private static readonly string[] Harmless =
    [
        "display", "explain", "ping", "mtrace", "system-view", "quit", "return",
        "screen-length", "undo screen-length", "terminal", "undo terminal",
    ];

    public static bool ChangesNothing(Declaration command) =>
        command is Verb && Harmless.Any(words => $"{command.Syntax} ".StartsWith($"{words} ", StringComparison.Ordinal));

    public static bool MayStay(this LoginSettings logins, Login? login) =>
        login is null || logins.Users.GetValueOrDefault(login.User) is { MayUseSsh: true };

    public static bool MayChange(this LoginSettings logins, Login? login) =>
        login is null || logins.Users.GetValueOrDefault(login.User) is { IsAdmin: true };
}
