using System.CommandLine;
using System.Text.Json.Serialization;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric check</c>: reads a configuration as a chassis would, and starts nothing.</summary>
internal static class CheckCommand
{
    /// <summary>The limit is on the text, and UTF-16 with its mark takes this much for it.</summary>
    private const int MaxFileBytes = 2 * ConfigurationFile.MaxBytes + 2;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A saved configuration." };
        var json = new Option<bool>("--json") { Description = "Report in JSON." };
        var print = new Option<bool>("--print") { Description = "Write the configuration in canonical form." };
        var command = new Command("check", "Check a configuration file.") { file, json, print };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(file), parsed.GetValue(json), parsed.GetValue(print), Console.Out, Console.Error));
        return command;
    }

    /// <summary>Reads no more than the limit, so a device or a huge file is refused at once.</summary>
    public static ConfigurationFile ReadFile(string path)
    {
        if (!File.Exists(path)) throw new RefusedException($"{path}: {(Directory.Exists(path) ? "is a directory" : "no such file")}.");
        using var stream = File.OpenRead(path);
        var bytes = new byte[MaxFileBytes + 1];
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length > MaxFileBytes
            ? new(Configuration.Empty, [new(1, ConfigurationFile.TooLarge)], [])
            : ConfigurationFile.Read(ConfigurationFile.Decode(bytes[..length]));
    }

    public static int Run(string path, bool json, bool print, TextWriter output, TextWriter errors)
    {
        var file = ReadFile(path);
        var printed = print && file.Errors.Count == 0 ? file.Configuration.Text : null;
        if (json) output.Write(DisplayJson.Of(new Report(file.Errors, file.Skipped, printed)));
        else
        {
            // With --print, standard output holds the configuration alone.
            var notes = print ? errors : output;
            foreach (var (line, text) in file.Skipped) notes.WriteLine($"{path}:{line}: skipped: {text}");
            foreach (var (line, message) in file.Errors) errors.WriteLine($"{path}:{line}: error: {message}");
            notes.WriteLine($"{path}: {Count(file.Errors.Count, "error")}, {Count(file.Skipped.Count, "line")} skipped");
            output.Write(printed);
        }

        return file.Errors.Count == 0 ? Exit.Success : Exit.Failure;
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private sealed record Report(
        IReadOnlyList<LineError> Errors,
        IReadOnlyList<SkippedLine> Skipped,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Configuration);
}
