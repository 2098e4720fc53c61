using System.Text.RegularExpressions;

namespace Fabric.Protocols.Commands.Saved;

internal enum LineKind
{
    Command,

    /// <summary>A <c>#</c> in column 0.</summary>
    EndOfViews,

    /// <summary>An indented <c>#</c>.</summary>
    EndOfNestedView,
    Version5,

    /// <summary>A <c>header</c> command or a line of its free text, which may look like anything.</summary>
    Banner,
    UnclosedBanner,
    Binary,

    /// <summary>In a terminal's log, a command that shows a configuration.</summary>
    Listing,

    /// <summary>In a terminal's log, any other command that configures nothing, and what the router said.</summary>
    Output,
}

/// <summary>A line of a saved file that says something, without its indent and without what a terminal left on it.</summary>
internal sealed partial record FileLine(int Number, string Text, LineKind Kind)
{
    /// <summary>Whether it stood behind a prompt.</summary>
    public bool IsTyped { get; init; }

    public static IEnumerable<FileLine> Split(string text)
    {
        var lines = LineEnd.Split(Transcript.AsLeftOnScreen(text.TrimEnd('\0', '\x1A')));
        var transcript = new Transcript();
        for (var i = 0; i < lines.Length; i++)
        {
            var (raw, isTyped, onScreen) = transcript.Read(lines[i], i + 1 < lines.Length ? lines[i + 1] : null);
            var line = raw.Trim();
            if (onScreen is not null)
            {
                if (line is not "") yield return new(i + 1, line, onScreen.Value) { IsTyped = isTyped };
            }
            else if (BannerStart.Match(line) is { Success: true } banner)
            {
                var last = EndOfBanner(lines, i, banner.Groups["text"].Value);
                yield return new(i + 1, line, last < 0 ? LineKind.UnclosedBanner : LineKind.Banner);
                while (i < last) yield return new(++i + 1, lines[i].Trim(), LineKind.Banner);
                if (last < 0) yield break;
            }
            else if (KindOf(raw, line) is { } kind)
            {
                yield return new(i + 1, line, kind) { IsTyped = isTyped };
                if (kind is LineKind.Binary) yield break;
            }
        }
    }

    /// <summary>Null for a blank line, a comment, and the version line of anything but version 5.</summary>
    private static LineKind? KindOf(string raw, string line)
    {
        if (line.Contains('\0')) return LineKind.Binary;
        if (line is "#") return raw[0] is '#' ? LineKind.EndOfViews : LineKind.EndOfNestedView;
        if (Version.Match(line) is { Success: true } version) return version.Groups["major"].Value is "5" ? LineKind.Version5 : null;
        return line is "" or ['#', ..] ? null : LineKind.Command;
    }

    /// <summary>A banner's first character is its delimiter, and it runs to the first line that ends with another.</summary>
    private static int EndOfBanner(string[] lines, int first, string text) => text.Length > 1 && text[^1] == text[0]
        ? first
        : Array.FindIndex(lines, first + 1, line => line.TrimEnd().EndsWith(text[0]));

    [GeneratedRegex(@"\r\r?\n|\n|\r")]
    private static partial Regex LineEnd { get; }

    [GeneratedRegex(@"^header\s+(?:incoming|legal|login|motd|shell)\s+(?<text>.+)", RegexOptions.IgnoreCase)]
    private static partial Regex BannerStart { get; }

    /// <summary>The dot tells it from the <c>version</c> command of a protocol's view.</summary>
    [GeneratedRegex(@"^version\s+(?<major>\d+)\.\d", RegexOptions.IgnoreCase)]
    private static partial Regex Version { get; }
}
