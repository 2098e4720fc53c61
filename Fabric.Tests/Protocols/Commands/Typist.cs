using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Logins;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>Makes up lines from the declarations, so that a new command is tested without being named.</summary>
internal sealed class Typist(int seed)
{
    private readonly Random random = new(seed);

    public T OneOf<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>The lines that lead from system view to a view.</summary>
    public IEnumerable<string> WayTo(View view) => view.Name is "service instance"
        ? ["interface g1/0/1", $"service-instance {random.Next(1, 4)}"]
        : view.Name is "bgp VPN" ? ["ip vpn-instance a", "bgp 1", "ip vpn-instance a"]
        : Grammar.Commands.OfType<Setting>().FirstOrDefault(setting => setting.Opens?.Name == view.Name) is { } opener
            ? [.. WayTo(opener.View), LineOf(opener).Split(" mode ")[0]]
            : [];

    public string LineOf(Declaration command) => LineOf(command.Syntax, command.Family);

    public string LineOf(string syntax, Family family) => string.Join(' ', WordsOf(Notation.Read(syntax, family)));

    /// <summary>Any command in any spelling, now and then undone, after the lines that lead to its view.</summary>
    public IEnumerable<string> AnyLines()
    {
        var command = OneOf(Grammar.Commands);
        var syntax = command is Setting setting && random.Next(4) == 0 ? setting.Reversal : command.Syntax;
        return ["system-view", .. WayTo(command.View), LineOf(OneOf([.. command.SpellingsOf(syntax)]), command.Family)];
    }

    public string Garble(string line)
    {
        var at = random.Next(line.Length + 1);
        var junk = OneOf(["", " ", "?", "#", "\0", "\n", "\t", "/", ":", "-1", "99999999999999999999", "\uD800", "界", "undo ", "<", "["]);
        return line[..at] + junk + line[Math.Min(line.Length, at + random.Next(6))..];
    }

    private IEnumerable<string> WordsOf(Term term) => term switch
    {
        Sequence sequence => [.. sequence.Terms.SelectMany(WordsOf)],
        Choice { IsOptional: true } when random.Next(2) == 0 => [],
        Choice choice => WordsOf(OneOf(choice.Options)),
        Slot { Name: "first" or "last" } => [$"{random.Next(1, 9)}"],
        Slot { Parameter.Label: "STRING<1-31>", Name: "vpn" or "name" or "instance" } => ["a"],
        Slot { Name: "key", Parameter.Label: "STRING<1-900>" } =>
            [Convert.ToBase64String(PublicKeys.Blob([.. "ssh-ed25519"u8], new byte[32]))],
        Slot slot => WordsOf(slot.Parameter),
        _ => [((Keyword)term).Name],
    };

    private IEnumerable<string> WordsOf(Parameter parameter)
    {
        var n = random.Next(1, 200);
        string[] pool =
        [
            $"{n}", $"{n + 100}", "0", "1", "2", "3", "24", $"10.0.{n}.1", $"232.1.1.{n}", $"2001:db8:{n}::1", $"ff3e::{n}", $"fe80::{n}",
            $"{2000 + n % 3}", $"{3000 + n % 3}", $"239.{n}.0.0",
            "GigabitEthernet1/0/1", "g2/0/1", "loop0", "tunnel1", "null0", "0200-00a1-b2c3", "0300-00a1-b2c3", $"100:{n}",
            "a  \"text\" # with 100% 界", "a", "a.cfg",
        ];
        var word = OneOf([.. pool.Where(each => parameter.Read(each) is not null && (parameter.IsText || !each.Contains(' ')))]);
        return parameter.Read(word) is Parameter.Partial partial ? [word, .. WordsOf(partial.Second)] : [word];
    }
}
