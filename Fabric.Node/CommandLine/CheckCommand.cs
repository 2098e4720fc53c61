using System.CommandLine;
using System.Text.Json.Serialization;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric check</c>: reads a configuration as a chassis would, and starts nothing.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A saved configuration." };
        var json = new Option<bool>("--json") { Description = "Report in JSON." };
        var print = new Option<bool>("--print") { Description = "Write the configuration in canonical form." };
        var verbose = new Option<bool>("--verbose") { Description = "List every skipped line, and not only a summary." };
        var command = new Command("check", "Check a configuration file.") { file, json, print, verbose };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(file), parsed.GetValue(json), parsed.GetValue(print), Console.Out, Console.Error,
                parsed.GetValue(verbose)));
        return command;
    }

    public static ConfigurationFile ReadFile(string path) => TerminalFiles.ReadText(path) is { } text
        ? ConfigurationFile.Read(text)
        : new(Configuration.Empty, [new(1, ConfigurationFile.TooLarge)], []);

    public static int Run(string path, bool json, bool print, TextWriter output, TextWriter errors, bool verbose = false)
    {
        var file = ReadFile(path);
        var printed = print && file.Errors.Count == 0 ? file.Configuration.Text : null;
        List<LineError> warnings = [.. from line in file.Skipped where line.Warning is not null select new LineError(line.Line,
            line.Warning!)];
        if (json) output.Write(DisplayJson.Of(new Report(file.Errors, file.Skipped, warnings is [] ? null : warnings, printed)));
        else
        {
            // With --print, standard output holds the configuration alone.
            var notes = print ? errors : output;
            foreach (var line in SkipSummary.Of(file, path, verbose)) notes.WriteLine(Pager.Harmless(line));
            foreach (var (line, message) in file.Errors) errors.WriteLine(Pager.Harmless($"{path}:{line}: error: {message}"));
            notes.WriteLine($"{path}: {Count(file.Errors.Count, "error")}, {Count(file.Skipped.Count, "line")} skipped");
            output.Write(printed);
        }

        return file.Errors.Count == 0 ? Exit.Success : Exit.Failure;
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private sealed record Report(
        IReadOnlyList<LineError> Errors,
        IReadOnlyList<SkippedLine> Skipped,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<LineError>? Warnings,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Configuration);
}
