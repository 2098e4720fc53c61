using Fabric.Protocols.Commands.Saved;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Commands;

/// <summary>A reply, and what the router must do before it gives it.</summary>
internal sealed record ShellOutcome(ShellReply Reply)
{
    /// <summary>The new running configuration; null if nothing differs.</summary>
    public Configuration? Changed { get; init; }

    /// <summary>Whether the running configuration is to become the saved one.</summary>
    public bool Save { get; init; }

    /// <summary>Whether the standby MPU is to take over. The reply then waits for that, and says how it went.</summary>
    public bool Switchover { get; init; }

    /// <summary>The instance that the events, the display or the trace are for; null for the public network.</summary>
    public string? Vpn { get; init; }

    /// <summary>What the line cards are to do once, such as a reset.</summary>
    public IReadOnlyList<Item> Events { get; init; } = [];

    /// <summary>The same for each VPN instance, where the command is for all instances.</summary>
    public IReadOnlyList<(string Vpn, IReadOnlyList<Item> Events)> VpnEvents { get; init; } = [];

    /// <summary>If set, its text is the reply's output.</summary>
    public Display? Display { get; init; }

    /// <summary>If set, the display is given what this finds, and not the whole table.</summary>
    public Survey? Survey { get; init; }

    /// <summary>If set, the reply waits for this trace, and has its result as its output.</summary>
    public TraceCommand? Trace { get; init; }

    public Errand? Errand { get; init; }

    /// <summary>For the log: the command, if it is one that acts on the router and leaves no line in the configuration.</summary>
    public string? Act { get; init; }
}

/// <summary>Something that only the active MPU's own state or clock can do.</summary>
internal abstract record Errand;

/// <summary>What a display needs gathered, and the pure function that turns that into its output.</summary>
internal sealed record Display(StateParts Parts, Action<RouterState, TextWriter> Write)
{
    public string Render(RouterState state)
    {
        using var text = new StringWriter();
        Write(state, text);
        return text.ToString();
    }
}

/// <summary>A <see cref="Verb"/> as someone typed it.</summary>
internal sealed record Invocation(Configuration Running, Editor Editor, Arguments Arguments, ShellRequest Request)
{
    public bool Json => Request.Json;

    public bool MayChange => Running.Settings.Logins.MayChange(Request.Login);

    /// <summary>Those of the instance that the command names.</summary>
    public RouterSettings Settings => Arguments.Vpn is { } vpn ? Running.Settings.Vpns[vpn].Router : Running.Settings;

    public ShellOutcome Say(string output) => Shell.Reply(Running, Editor, true, output);

    public ShellOutcome Refuse(string reason) => Shell.Refuse(Running, Editor, reason);

    public ShellOutcome Change(Editor edited) => Shell.Change(Running, Editor, edited);

    /// <summary>Lines of a configuration as this user may see them. A cipher can be undone, so only an admin sees one.</summary>
    public string Shown(string lines) => MayChange
        ? lines
        : string.Join('\n', lines.Split('\n').Select(line => ForeignLines.MayHoldSecret(line) ? ForeignLines.WithoutSecrets(line) : line));

    public ShellOutcome MoveTo(Editor view) => Shell.Reply(Running, view, true, "");
}
