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
}

internal enum ShellMode
{
    Run,

    /// <summary>Completes the last word, as Tab does.</summary>
    Complete,

    /// <summary>Applies lines written like a saved file, from system view: all of them, or none if one is refused.</summary>
    Configure,
}

/// <summary>The answer to a <see cref="ShellRequest"/>. When it is not <paramref name="Ok"/>, the output says why.</summary>
internal sealed record ShellReply(bool Ok, string Output, string View, string Prompt)
{
    /// <summary>The user has quit from user view.</summary>
    public bool EndsSession { get; init; }
}
