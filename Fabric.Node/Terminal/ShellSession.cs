using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Terminal;

/// <summary>Takes a request to a router. Output that comes ahead of the reply goes to the writer, if there is one.</summary>
internal delegate ShellReply ShellLink(ShellRequest request, TextWriter? output);

/// <summary>One user's command line: it holds the view and the terminal's settings between requests.</summary>
internal sealed class ShellSession(ShellLink link, TerminalFiles files, bool json = false)
{
    /// <summary>An empty line fetches the first prompt, and shows that the router is there.</summary>
    private ShellReply last = link(new("", ""), null);

    // Null unless the terminal monitors.
    private string? placeInLog;
    private bool showsDebugging = true;

    public string Prompt => Pager.Harmless(last.Prompt);

    public bool HasEnded => last.EndsSession;

    public bool Pauses { get; private set; } = true;

    /// <summary>Says whether the line was accepted.</summary>
    public bool Run(string line, TextWriter screen) => Run(line, screen, screen, above: "");

    public string Complete(string line) => link(new(last.View, line, ShellMode.Complete), null) is { Ok: true } reply ? reply.Output : line;

    /// <summary>
    /// Runs lines that no terminal shows until they end or one quits, and says whether all were accepted.
    /// One that is refused is repeated above its error, for the caret.
    /// </summary>
    public bool RunAll(IEnumerable<string> lines, TextWriter output, TextWriter errors, bool stopWhenRefused)
    {
        var allAccepted = true;
        foreach (var line in lines)
        {
            var shown = ForeignLines.MayHoldSecret(line) ? ForeignLines.WithoutSecrets(line) : line;
            allAccepted &= Run(line, output, errors, above: $"{Prompt}{shown}\n");
            output.Write(ReadLog());
            if (HasEnded || stopWhenRefused && !allAccepted) break;
        }

        return allAccepted;
    }

    /// <summary>What has been logged since the last call, if the terminal monitors.</summary>
    public string ReadLog()
    {
        if (placeInLog is null || link(new(placeInLog, "", ShellMode.Monitor), null) is not { Ok: true } reply) return "";
        placeInLog = reply.View;
        return showsDebugging
            ? reply.Output
            : string.Concat(reply.Output.Split('\n').Where(line => line is ['%', ..]).Select(line => line + '\n'));
    }

    private bool Run(string line, TextWriter output, TextWriter errors, string above)
    {
        var request = new ShellRequest(last.View, line, Json: json);
        var reply = files.Serve(link(request, output), text => link(request with { File = text }, output));
        last = reply.Prompt is "" ? last : reply;
        Obey(reply.Terminal);
        if (!reply.Ok) errors.Write(above + reply.Output);
        else if (reply.Output is not "") output.Write(reply.Output);
        return reply.Ok;
    }

    private void Obey(TerminalChange change)
    {
        switch (change)
        {
            case TerminalChange.PagerOn or TerminalChange.PagerOff: Pauses = change is TerminalChange.PagerOn; break;
            case TerminalChange.DebuggingOn or TerminalChange.DebuggingOff: showsDebugging = change is TerminalChange.DebuggingOn; break;
            case TerminalChange.MonitorOn: placeInLog ??= link(new("", "", ShellMode.Monitor), null).View; break;
            case TerminalChange.MonitorOff: placeInLog = null; break;
        }
    }
}
