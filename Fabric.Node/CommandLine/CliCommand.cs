using System.CommandLine;
using Fabric.Node.Terminal;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric cli</c>: the command line of a running chassis.</summary>
internal static class CliCommand
{
    public static Command Create()
    {
        var state = new Option<string>("--state") { Description = "The chassis's state directory.", HelpName = "DIR", Required = true };
        var lines = new Option<string[]>("-c") { Description = "A line to run, if none before it was refused.", HelpName = "LINE" };
        var json = new Option<bool>("--json") { Description = "Displays answer in JSON." };
        var command = new Command("cli", "Open a chassis's command line, or run lines from -c or standard input.") { state, lines, json };
        command.SetAction(parsed =>
        {
            var directory = parsed.GetRequiredValue(state);
            using var client = new ConsoleClient(directory is "" ? throw new RefusedException("--state needs a directory.") : directory);
            var session = new ShellSession(client.Execute, new(directory, isLocal: true), parsed.GetValue(json));
            return Run(session, parsed.GetValue(lines) ?? []) ? Exit.Success : Exit.Failure;
        });
        return command;
    }

    private static bool Run(ShellSession session, string[] lines)
    {
        if (lines.Length > 0)
            return session.RunAll(lines.SelectMany(each => each.Split('\n')), Console.Out, Console.Error, stopWhenRefused: true);
        if (Console.IsInputRedirected) return session.RunAll(StandardInput(), Console.Out, Console.Error, stopWhenRefused: false);
        new LineEditor(session, Screen.OfConsole()).Run();
        return true;
    }

    public static IEnumerable<string> StandardInput()
    {
        using var reader = new StreamReader(Console.OpenStandardInput(), detectEncodingFromByteOrderMarks: true);
        while (reader.ReadLine() is { } line) yield return line;
    }
}
