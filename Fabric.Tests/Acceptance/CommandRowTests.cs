using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Tests.Protocols.Commands;
using Fabric.Tests.Support;

namespace Fabric.Tests.Acceptance;

/// <summary>The reference material's lists of the guides' commands: dialect, view, syntax, default and one example.</summary>
public sealed class CommandRowTests
{
    /// <summary>What the examples name, and no row creates.</summary>
    private static readonly string[] Preamble = ["system-view", "ip vpn-instance a", "ip vpn-instance vpna", "quit", "vlan 2 to 20"];

    private static readonly string Version5Defaults = ConfigurationFile.Read("version 5.20\npim\nc-rp 10.0.0.1").Configuration.Text;

    [NeedsFact(Needs.Reference)]
    public void Every_row_is_accepted_in_its_view_and_has_its_default()
    {
        var disputed = File.ReadLines(Repository.PathOf(".ci", "disputed.txt")).Select(line => line.Split(' ')[0]).ToHashSet();
        var files = Directory.GetFiles(Repository.ReferencePathOf("commands"), "*.tsv").Select(RowsOf).ToList();

        // A row may build on those before it, as one about a peer does.
        var faults = from rows in files
                     from row in rows
                     where !disputed.Contains(row.Name) && FaultOf(row, []) is not null
                     let fault = FaultOf(row, rows.TakeWhile(earlier => earlier != row))
                     where fault is not null
                     select $"{row.Name}: {fault}";

        Assert.NotEmpty(files.SelectMany(rows => rows));
        Assert.True(faults.ToList() is var all && all is [], string.Join('\n', all));
    }

    private static List<Row> RowsOf(string path) =>
    [
        .. from line in File.ReadLines(path).Index().Skip(1)
           let cells = line.Item.Split('\t')
           select new Row($"commands/{Path.GetFileName(path)}:{line.Index + 1}", cells[0], cells[1], cells[3], cells[4]),
    ];

    private static string FaultOf(Row row, IEnumerable<Row> earlier)
    {
        var session = new Session(Preamble);
        foreach (var line in earlier.SelectMany(each => each.WayIn.Append(each.Example))) session.Type(line);
        foreach (var line in row.WayIn)
        {
            if (session.Type(line) is { Ok: false } refused) return $"'{line}': {refused.Output.Trim()}";
        }

        var (_, lines, _) = Editor.At(session.Running.Root, session.Last.Reply.View).Read(row.Example.Split(" | ")[0]);
        if (session.Type(row.Example) is { Ok: false } reply) return $"'{row.Example}': {reply.Output.Trim()}";
        if (session.Last.Changed is { } changed && !changed.Equals(ConfigurationFile.Read(changed.Text).Configuration))
            return $"'{row.Example}' does not survive saving.";
        return lines[0].Form.Command is Setting setting && !HasDefault(setting, row)
            ? $"'{row.Example}': the default is {setting.Default}, and not {row.Default}."
            : null;
    }

    /// <summary>Only numbers are compared. One that differs in version 5 must be written out when such a file is read.</summary>
    private static bool HasDefault(Setting setting, Row row) =>
        !(setting.Default + row.Default).All(char.IsAsciiDigit) || setting.Default == row.Default
        || (row.Dialect is "v5" && Version5Defaults.Contains($"{Notation.HeadOf(setting.Syntax)[^1]} {row.Default}\n"));

    private sealed record Row(string Name, string Dialect, string View, string Default, string Example)
    {
        public string[] WayIn => View switch
        {
            "user" => ["system-view", "return"],
            "system" => ["system-view"],
            _ => ["system-view", .. View.Split(" ; ")],
        };
    }
}
