namespace Fabric.Protocols.Commands;

/// <summary>
/// One thing asked of the command line. The router keeps no session: the client holds the view and sends it back,
/// so a terminal carries on across a switchover.
/// </summary>
/// <param name="View">What the last reply gave; empty for user view.</param>
/// <param name="Text">A line; or, for <see cref="ShellMode.Configure"/>, many.</param>
/// <param name="Mode">What to do with it.</param>
/// <param name="Json">Whether a display answers in JSON.</param>
internal sealed record ShellRequest(string View, string Text, ShellMode Mode = ShellMode.Run, bool Json = false)
{
    /// <summary>Sent again because an MPU died over it, so it may already have been done.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>Null on the console, which belongs to whoever runs the chassis.</summary>
    public Login? Login { get; init; }

    /// <summary>The text of the file that the last reply to this line asked for.</summary>
    public string? File { get; init; }

    /// <summary>That file, where it has been read already. It can take seconds, which the MPU's root does not have.</summary>
    public ConfigurationFile? Read { get; init; }
}

/// <summary>A local user who has logged in, and from where.</summary>
internal sealed record Login(string User, string From)
{
    public override string ToString() => $"{User} from {From}";
}

internal enum ShellMode
{
    Run,

    /// <summary>Completes the last word, as Tab does.</summary>
    Complete,

    /// <summary>Applies lines written like a saved file, from system view: all of them, or none if one is refused.</summary>
    Configure,

    /// <summary>Gives what has been logged since the place that is in the view, and the next place as the reply's view.</summary>
    Monitor,
}
