using System.Text.Json.Serialization;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Protocols.Commands;

/// <summary>A saved file, read. If it has errors, nothing of it is in <paramref name="Configuration"/>.</summary>
internal sealed record ConfigurationFile(Configuration Configuration, IReadOnlyList<LineError> Errors, IReadOnlyList<SkippedLine> Skipped)
{
    /// <summary>The most that a configuration may hold, as UTF-8.</summary>
    public const int MaxBytes = 8 << 20;

    public const string TooLarge = "The configuration is larger than the limit of 8 MiB.";

    /// <summary>Reads a saved file. <paramref name="systemName"/> is the router's name unless the file gives one.</summary>
    public static ConfigurationFile Read(string text, string? systemName = null)
    {
        var named = FileReader.Read(Configuration.Empty, systemName is null ? "" : $"sysname {systemName}", maySkip: true);
        return FileReader.Read(named.Configuration, text, maySkip: true);
    }

    public static string Decode(byte[] bytes) => Encodings.Decode(bytes);
}

/// <summary>A line that was refused. Lines count from 1.</summary>
internal sealed record LineError(int Line, string Message);

/// <summary>A line about something that Fabric does not do. Its text ends before any secret that it holds.</summary>
internal sealed record SkippedLine(int Line, string Text)
{
    /// <summary>The line that opened its view, or else the line itself.</summary>
    [JsonIgnore]
    public string Topic { get; init; } = Text;

    /// <summary>How multicast may behave otherwise without it; null if it would not.</summary>
    [JsonIgnore]
    public string? Warning { get; init; }
}
