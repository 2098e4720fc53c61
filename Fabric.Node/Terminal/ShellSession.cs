using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Terminal;

/// <summary>One user's command line: it holds the view between requests, and writes each reply where it belongs.</summary>
internal sealed class ShellSession(Func<ShellRequest, ShellReply> execute, TextWriter output, TextWriter errors, bool json = false)
{
    /// <summary>An empty line fetches the first prompt, and shows that the router is there.</summary>
    private ShellReply last = execute(new("", ""));

    public string Prompt => last.Prompt;

    public bool HasEnded => last.EndsSession;

    /// <summary>Says whether the line was accepted. One that no terminal shows is repeated above its error, for the caret.</summary>
    public bool Run(string line, bool isOnScreen)
    {
        var reply = execute(new(last.View, line, Json: json));
        if (!reply.Ok && !isOnScreen)
            errors.WriteLine(Prompt + (ForeignLines.MayHoldSecret(line) ? ForeignLines.WithoutSecrets(line) : line));
        (reply.Ok ? output : errors).Write(reply.Output);
        last = reply.Prompt is "" ? last : reply;
        return reply.Ok;
    }

    public string Complete(string line) => execute(new(last.View, line, ShellMode.Complete)) is { Ok: true } reply ? reply.Output : line;

    /// <summary>Runs lines until they end or one quits, and says whether all were accepted.</summary>
    public bool RunAll(IEnumerable<string> lines, bool stopWhenRefused)
    {
        var allAccepted = true;
        foreach (var line in lines)
        {
            allAccepted &= Run(line, isOnScreen: false);
            if (HasEnded || stopWhenRefused && !allAccepted) break;
        }

        return allAccepted;
    }
}
