using System.Text;
using System.Text.Unicode;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Protocols.Commands;

/// <summary>A saved file, read. If it has errors, nothing of it is in <paramref name="Configuration"/>.</summary>
internal sealed record ConfigurationFile(Configuration Configuration, IReadOnlyList<LineError> Errors, IReadOnlyList<SkippedLine> Skipped)
{
    /// <summary>The most that a configuration may hold, as UTF-8.</summary>
    public const int MaxBytes = 1 << 20;

    public const string TooLarge = "The configuration is larger than the limit of 1 MiB.";

    private const int GB18030 = 54936;

    /// <summary>Reads a saved file. <paramref name="systemName"/> is the router's name unless the file gives one.</summary>
    public static ConfigurationFile Read(string text, string? systemName = null)
    {
        var named = systemName is null ? null : Shell.Run(Configuration.Empty, new("", $"sysname {systemName}", ShellMode.Configure)).Changed;
        return FileReader.Read(named ?? Configuration.Empty, text, maySkip: true);
    }

    /// <summary>Follows a byte-order mark, and knows UTF-16 without one. What is not UTF-8 is taken for GBK, as these routers write.</summary>
    public static string Decode(byte[] bytes)
    {
        var encoding = bytes switch
        {
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [not 0, 0, ..] => Encoding.Unicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(GB18030)!,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}

/// <summary>A line that was refused. Lines count from 1.</summary>
internal sealed record LineError(int Line, string Message);

/// <summary>A line about something that Fabric does not do. Its text ends before any secret that it holds.</summary>
internal sealed record SkippedLine(int Line, string Text);
