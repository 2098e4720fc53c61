using Fabric.Protocols.Mtrace;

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

    /// <summary>If set, the reply waits for this trace, and has its result as its output.</summary>
    public TraceCommand? Trace { get; init; }
}

/// <summary>What a display needs gathered, and the pure function that turns that into its output.</summary>
internal sealed record Display(StateParts Parts, Func<RouterState, string> Render);

/// <summary>A <see cref="Verb"/> as someone typed it.</summary>
internal sealed record Invocation(Configuration Running, Editor Editor, Arguments Arguments, bool Json)
{
    /// <summary>Those of the instance that the command names.</summary>
    public RouterSettings Settings => Arguments.Vpn is { } vpn ? Running.Settings.Vpns[vpn].Router : Running.Settings;

    public ShellOutcome Say(string output) => Shell.Reply(Running, Editor, true, output);

    public ShellOutcome MoveTo(Editor view) => Shell.Reply(Running, view, true, "");
}
