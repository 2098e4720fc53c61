using System.Text;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>The command reference, in Markdown, from the declarations.</summary>
internal static class Reference
{
    private const string Introduction = """
        # Commands

        This page is generated from the commands' declarations; [configuration.md](configuration.md) describes the language, and how to
        generate the page again.

        `[ a | b ]` is optional, `{ a | b }` is a choice, and after a `*` several may be given in any order. `<name:kind>` is a value:
        a range, `text-N` of up to N characters, or one of these.

        | kind | is |
        |---|---|
        | `address`, `unicast`, `group`, `link-local` | an address of the command's family |
        | `endpoint` | a unicast address of either family, and not a link-local one |
        | `mask` | a length, or in IPv4 a dotted mask |
        | `subnet` | an interface's address and its mask: `10.0.1.1 24`, `10.0.1.1 255.255.255.0`, `2001:db8::1/64` |
        | `network` | the same, with the host bits dropped |
        | `groups` | a `network` of multicast groups |
        | `pattern` | in IPv4 an address and a wildcard, whose ones are the bits that may differ (`0` for none); in IPv6 a `network` |
        | `interface` | a port such as `GigabitEthernet1/0/1`, `Vlan-interface1` to 4094, `LoopBack0` to 1023, or `Tunnel0` to 4095 |
        | `ports` | up to 10 ports or ranges of them: `GigabitEthernet1/0/1 to GigabitEthernet1/0/4 GigabitEthernet2/0/1` |
        | `interfaces` | the same, of any type |
        | `own-address` | an address of either family, or the one that stands for all |
        | `user` | a user's name, of 1 to 55 letters, digits, `.`, `-`, `_` and `@` |
        | `cfg` | a [file's name](changes.md#files) that ends in `.cfg` |
        | `vlans` | up to 10 VLANs or ranges of them: `2 10 to 20` |
        | `mac` | a MAC address: `0200-00a1-b2c3` |
        | `as` | an AS number from 1 to 4294967295: `65546` or `1.10` |
        | `vpn` | a VPN instance's name, of 1 to 31 characters, in which case matters |
        | `vpn-tag`, `vpn-tags` | a route distinguisher or target, or up to 8 of them: `100:1`, `192.0.2.1:1`, `4200000000:1` |
        | `null0` | `NULL0`, which discards |

        `undo` and a setting's leading keywords restore its default. Where `undo` takes more, the table says so.

        """;

    public static string Write()
    {
        var page = new StringBuilder(Introduction);
        foreach (var view in Grammar.Commands.GroupBy(command => command.View.Name))
        {
            page.Append("\n## In ").Append(view.Key).Append(" view\n\n| command | does | default |\n|---|---|---|\n");
            foreach (var command in view) page.Append(RowOf(command));
        }

        return page.ToString();
    }

    private static string RowOf(Declaration command)
    {
        var notes = command.SpellingsOf(command.Syntax).Skip(1).Select(other => $" Also {Code(HeadOf(other))}.").ToList();
        if (command is Setting setting && setting.Undo != HeadOf(setting.Syntax)) notes.Add($" Undone by {Code(setting.Reversal)}.");
        var syntax = InstanceSyntax.With($"[ {InstanceSyntax.ChoicesOf(command)} ]", command, command.Syntax) ?? command.Syntax;
        return $"| {Code(syntax)} | {command.Help}.{string.Concat(notes)} | {(command as Setting)?.Default} |\n";
    }

    private static string HeadOf(string syntax) => string.Join(' ', Syntax.Notation.HeadOf(syntax));

    private static string Code(string syntax) => $"`{syntax.Replace("|", @"\|", StringComparison.Ordinal)}`";
}
