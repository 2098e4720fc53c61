using System.Text.RegularExpressions;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Vpns;

/// <summary>Which commands are an instance's, and where they name it. Without those words they are the public network's.</summary>
internal static partial class InstanceSyntax
{
    /// <summary>The name of the value.</summary>
    public const string Value = "vpn";

    public const string Words = $"vpn-instance <{Value}>";

    /// <summary>Version 5's keyword for the public network and then each VPN instance.</summary>
    public const string All = "all-instance";

    /// <summary>A spelling of a command with these words in their place; null if it cannot name an instance.</summary>
    public static string? With(string words, Declaration command, string spelling) =>
        (command.View == View.System || command is Verb) && Head.Match(spelling) is { Success: true, Length: var end }
            ? $"{spelling[..end]} {words}{spelling[end..]}"
            : null;

    public static bool MayNameInstance(this Declaration command) => With(Words, command, command.Syntax) is not null;

    public static bool MayNameAllInstances(this Declaration command) => command is Verb && OfMulticast.IsMatch(command.Syntax);

    public static string ChoicesOf(Declaration command) => command.MayNameAllInstances() ? $"{All} | {Words}" : Words;

    /// <summary>A page of entries is of one instance.</summary>
    [GeneratedRegex("^(display|reset) (ipv6 )?(multicast|pim|igmp|mld|msdp) (?!entries )")]
    private static partial Regex OfMulticast { get; }

    [GeneratedRegex("""
        ^(undo\ )?
        ( (ipv6\ )?(multicast\ routing|pim)$ | (igmp|mld|msdp)$ | (delete\ )?(ip|ipv6)\ (rpf-)?route-static
        | (display|reset)\ (ipv6\ )?(multicast|mrib|pim|igmp|mld|msdp)(\ ipv6)? | display\ ((ip|ipv6)\ routing-table|bfd\ session)
        | (display|reset|refresh)\ bgp\ .*\ ipv[46]\ (\[\ unicast\ \](\ \])?|multicast)
        | explain(\ \[\ ipv6\ \])?
        | mtrace\ (\[\ v1\ \]|v2(\ ipv6)?) ) (?=\ |$)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Head { get; }
}
