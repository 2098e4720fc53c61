namespace Fabric.Protocols.Commands;

/// <summary>A place in the command line, which decides what may be typed.</summary>
/// <param name="Name">Its identity, and its name in the reference.</param>
/// <param name="Prompt">What follows the router's name in the prompt, from the line that opened the view.</param>
internal sealed record View(string Name, Func<Arguments, string>? Prompt = null)
{
    /// <summary>Commands declared here work in every view.</summary>
    public static View Any { get; } = new("any");

    public static View User { get; } = new("user");

    public static View System { get; } = new("system");

    /// <summary>In a file, a line that such a view does not know is a multicast line, and so an error.</summary>
    public bool IsMulticast { get; init; }

    /// <summary>In a file, an indented <c>#</c> also comes before the first view inside it, and so does not end it.</summary>
    public bool HasInnerViews { get; init; }

    /// <summary>Whether its part of the prompt stands before that of the view around it.</summary>
    public bool PromptsFirst { get; init; }

    public static View OfProtocol(string name, string prompt) =>
        new(name, opener => opener.Vpn is { } vpn ? $"{prompt}-{vpn}" : prompt) { IsMulticast = true };
}
