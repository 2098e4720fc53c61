using System.Text.RegularExpressions;
using Fabric.Tests.Support;

namespace Fabric.Tests.Acceptance;

/// <summary>A line that the guide types, behind its prompt, and for a display the lines that it shows.</summary>
internal sealed record GuideLine(string Device, string Prompt, string Command, List<string> Output)
{
    public bool IsDisplay => Command.StartsWith("display ", StringComparison.Ordinal);
}

/// <summary>Reads one configuration example out of the version 7 guide.</summary>
internal static partial class GuideExample
{
    /// <param name="heading">The number of the line that has its heading.</param>
    public static List<GuideLine> At(int heading)
    {
        var (typed, shown) = (new List<GuideLine>(), default(List<string>));
        var guide = File.ReadLines(Repository.ReferencePathOf("guides", "multicast-guide-v7.txt")).Select(line => line.TrimEnd()).ToList();
        var end = guide.FindIndex(heading + 2, NextSection.IsMatch);
        foreach (var line in guide[heading..(guide[end] is "Network requirements" ? end - 1 : end)].Where(line => !Furniture.IsMatch(line)))
        {
            if (Typed.Match(line) is { Success: true, Groups: var part })
                typed.Add(new(part["device"].Value, part["prompt"].Value, part["command"].Value, shown = []));
            else if (Prose.IsMatch(line)) shown = null;
            else shown?.Add(line);
        }

        return typed;
    }

    [GeneratedRegex(@"^(?<prompt>[<\[](?<device>\w+)[^\]>]*[\]>]) ?(?<command>.+)")]
    private static partial Regex Typed { get; }

    [GeneratedRegex("^(Network requirements|Troubleshooting)")]
    private static partial Regex NextSection { get; }

    /// <summary>A page number, or a blank line.</summary>
    [GeneratedRegex(@"^\d*$")]
    private static partial Regex Furniture { get; }

    [GeneratedRegex(@"^(#|The output|\d\. )")]
    private static partial Regex Prose { get; }
}
