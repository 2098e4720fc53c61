using Fabric.Protocols;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>Someone at the command line: keeps the view and the configuration from one line to the next.</summary>
internal sealed class Session
{
    public Session(params string[] lines)
    {
        foreach (var line in lines) Assert.True(Type(line).Ok, $"{line}: {Last.Reply.Output}");
    }

    public Configuration Running { get; private set; } = Configuration.Empty;

    public ShellOutcome Last { get; private set; } = new(new ShellReply(true, "", "", ""));

    public RouterSettings Settings => Running.Settings;

    public Login Login { get; set; }

    /// <summary>What a command that reads a file is given.</summary>
    public string File { get; set; }

    public ItemTable<Fact> Facts { get; } = new();

    public ShellReply Type(string text, ShellMode mode = ShellMode.Run, bool json = false)
    {
        Last = Shell.Run(Running, new(Last.Reply.View, text, mode, json) { Login = Login, File = File });
        Running = Last.Changed ?? Running;
        return Last.Display is { } display
            ? Last.Reply with { Output = display.Render(new(default, new Topology { Settings = Settings }, Facts)) }
            : Last.Reply.Whole();
    }
}
