using System.Text.RegularExpressions;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Labs.Files;

/// <summary>Makes valid YAML of a configuration that was pasted into a lab as it came, and keeps every line's number.</summary>
internal static partial class PastedBlocks
{
    public static string Mend(string text)
    {
        var lines = LineEnd.Split(Transcript.AsLeftOnScreen(text.TrimEnd('\0', '\x1A'), keepsIndent: true));
        for (var i = 0; i < lines.Length; i++)
        {
            if (Header.Match(lines[i]) is not { Success: true } header) continue;

            // YAML takes a block's indent from its first line, which in a saved file is often indented more than later ones.
            var (own, least, first, end) = (header.Groups["key"].Index, int.MaxValue, -1, i + 1);
            for (; end < lines.Length && (string.IsNullOrWhiteSpace(lines[end]) || IndentOf(lines[end]) > own); end++)
            {
                if (string.IsNullOrWhiteSpace(lines[end])) lines[end] = "";
                else (least, first) = (Math.Min(least, IndentOf(lines[end])), first < 0 ? IndentOf(lines[end]) : first);
            }

            if (first > least && least - own <= 9) lines[i] = lines[i].Insert(header.Length, $"{least - own}");
            i = end - 1;
        }

        return string.Join('\n', lines);
    }

    private static int IndentOf(string line) => line.AsSpan().IndexOfAnyExcept(' ');

    [GeneratedRegex(@"\r\r?\n|\n|\r")]
    private static partial Regex LineEnd { get; }

    [GeneratedRegex(@"^ *(- +)?(?<key>config|lines): *\|(?=[-+]?\s*$)")]
    private static partial Regex Header { get; }
}
