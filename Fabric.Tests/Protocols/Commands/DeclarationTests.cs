using System.Text.Json;
using Fabric.Protocols;
using Fabric.Protocols.Commands;
using Fabric.Tests.Support;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>What must hold for every declaration, whatever its protocol.</summary>
public sealed class DeclarationTests
{
    public static TheoryData<int> Seeds => [1, 2, 3, 4];

    [Fact]
    public void Every_setting_changes_the_settings_and_its_undo_restores_them()
    {
        // A shorthand and a line that adds to a sum have no one inverse, and are tested with their protocols.
        var settings = Grammar.Commands.OfType<Setting>()
            .Where(each => each is { IsShorthand: false, Tally: null, Syntax: not "mpls ldp" });

        // A line that only opens a view has its effect through the commands in it.
        foreach (var setting in settings.Where(each => !Grammar.Commands.Any(inner => inner.View.Name == each.Opens?.Name)))
        {
            var (session, before, line) = Enumerable.Range(0, 100).Select(seed => Try(setting, new(seed)))
                .FirstOrDefault(trial => trial.Session.Last.Changed is not null);
            Assert.True(session is not null, $"Nothing that fits '{setting.Syntax}' is accepted.");
            Assert.True(Dump(before) != Dump(session.Running), $"'{line}' has no effect.");

            if (setting.Opens is not null) session.Type("quit");
            var shortest = setting.Reversal.Split(" [")[0];
            var undos = setting.Key.Count > 0 || shortest.Contains('<') ? UndosOf(session.Running, before) : [shortest];
            Assert.True(undos.Any(undo => session.Type(undo).Ok), line);
            Assert.True(Dump(before) == Dump(session.Running), $"'{line}' is not undone.");
        }

        // The line as it was saved, with fewer and fewer of its words.
        static IEnumerable<string> UndosOf(Configuration after, Configuration before)
        {
            var words = after.Text.Split('\n').Except(before.Text.Split('\n')).Last().Trim().Split(' ');
            return Enumerable.Range(0, words.Length).Select(dropped => $"undo {string.Join(' ', words[..^dropped])}");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Whatever_is_typed_is_saved_and_read_back_unchanged(int seed)
    {
        var (typist, session, changes) = (new Typist(seed), new Session(), 0);
        foreach (var line in Enumerable.Range(0, 400).SelectMany(_ => typist.AnyLines()))
        {
            session.Type(line);
            if (session.Last.Changed is not { } changed) continue;
            var file = ConfigurationFile.Read(changed.Text);
            Assert.Empty(file.Errors);
            Assert.Empty(file.Skipped);
            Assert.Equal(changed.Text, file.Configuration.Text);
            Assert.Equal(Dump(changed), Dump(file.Configuration));
            changes++;
        }

        Assert.InRange(changes, 100, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_input_throws_and_a_refused_one_changes_nothing(int seed)
    {
        var (typist, session) = (new Typist(seed), new Session());
        foreach (var line in Enumerable.Range(0, 600).SelectMany(_ => typist.AnyLines()))
        {
            var text = typist.OneOf([line, typist.Garble(line)]);
            var reply = session.Type(text, typist.OneOf([ShellMode.Run, ShellMode.Run, ShellMode.Complete, ShellMode.Configure]));
            Assert.True(reply.Ok || session.Last.Changed is null && reply.Output.Contains(" % "), text);
            if (session.Last.Changed is { } changed) Assert.Equal(changed, ConfigurationFile.Read(changed.Text).Configuration);
            Assert.NotEmpty(Shell.Run(session.Running, new(typist.Garble(reply.View), "display this")).Reply.Prompt);
            Assert.All(ConfigurationFile.Read(text).Errors, error => Assert.InRange(error.Line, 1, 2));
        }
    }

    [Fact]
    public void Every_display_answers_in_JSON_on_a_busy_router_and_on_an_empty_one()
    {
        var typist = new Typist(1);
        var displays = Grammar.Commands.Where(command => command.Syntax.Split(' ') is ["display", not "diff", ..]);
        foreach (var line in displays.SelectMany(display => Enumerable.Range(0, 8).Select(_ => typist.LineOf(display))))
        {
            Assert.True(new Session("sys", "ip vpn-instance a").Type(line).Ok, line);
            Assert.NotNull(JsonDocument.Parse(new Session("sys", "ip vpn-instance a").Type(line, json: true).Output));
            Assert.NotNull(JsonDocument.Parse(SampleRouter.Show(line, json: true)));
            Assert.DoesNotContain(" % ", SampleRouter.Show(line));
        }
    }

    [Fact]
    public void The_reference_page_is_current()
    {
        var path = Repository.PathOf("docs", "commands.md");
        if (Environment.GetEnvironmentVariable("FABRIC_WRITE_REFERENCE") is "1") File.WriteAllText(path, Reference.Write());
        Assert.Equal(Reference.Write(), File.ReadAllText(path));
    }

    /// <summary>A port is made routed first, as an address would do that too and its undo would not reverse it.</summary>
    private static (Session Session, Configuration Before, string Line) Try(Setting setting, Typist typist)
    {
        var needed = setting.Syntax.Split(' ') switch
        {
            ["port", "access", ..] or [.., "community"] => "vlan 2 to 3",
            ["port", "link-aggregation", ..] => "interface Bridge-Aggregation1",
            ["snmp-agent", "target-host", ..] => "snmp-agent",
            ["ip", "binding", ..] => "ip vpn-instance a",
            _ when setting.View.Name.StartsWith("multicast domain", StringComparison.Ordinal) => "ip vpn-instance a",
            _ => "",
        };
        var session = new Session(["system-view", needed, .. typist.WayTo(setting.View)]);
        if (setting.Syntax is "snmp-agent trap source <interface>")
        {
            string[] names = ["g1/0/1", "g2/0/1", "loop0", "tunnel1 mode gre"];
            session = new(["sys", .. names.SelectMany((name, n) => new[] { $"int {name}", $"ip address 10.0.{n}.1 24", "quit" })]);
        }

        if (setting.Syntax is "rpf proxy vector") session = new("system-view", "ip vpn-instance a", "multicast routing vpn-instance a");
        if (setting.Syntax.EndsWith("supervlan community", StringComparison.Ordinal)) session.Type("interface Vlan-interface2");
        if (setting.Syntax.Split(' ') is ["port", var type and ("trunk" or "hybrid"), ..]) session.Type($"port link-type {type}");
        if (setting.Syntax.Contains(" address ") || setting.Syntax.Contains(" binding ")) session.Type("port link-mode route");
        var line = typist.LineOf(setting);
        if (setting.View.Name is "msdp" && setting.Syntax.Contains("<peer:") && !line.Contains("connect-interface"))
            session.Type($"peer {line.Split(' ')[1]} connect-interface loop0");
        if (setting.View.Name.Split(' ') is ["bgp", ..] && line.Split(' ') is ["peer", var peer, not "as-number", ..] words)
        {
            string[] member = ["group a", .. words[2] is "group" ? [] : new[] { $"peer {peer} group a" }];
            foreach (var each in member.Concat(typist.WayTo(setting.View).Skip(1))) session.Type(each);
        }

        var before = session.Running;
        session.Type(line);
        return (session, before, line);
    }

    /// <summary>The settings hold dictionaries, which do not compare by value.</summary>
    private static string Dump(Configuration configuration) => Dump(configuration.Settings);

    private static bool IsOfItself(System.Reflection.PropertyInfo property) => property.PropertyType == typeof(IEnumerable<RouterSettings>);

    private static string Dump(object value) => value switch
    {
        null or string or IFormattable or bool or Address or Prefix or InterfaceName => $"{value}",
        System.Collections.IDictionary items => Dump(items.Keys.Cast<object>().Select(key => $"{key}={Dump(items[key])}").Order()),
        System.Runtime.CompilerServices.ITuple tuple => Dump(Enumerable.Range(0, tuple.Length).Select(index => tuple[index])),
        System.Collections.IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Dump))}]",
        _ => Dump(value.GetType().GetProperties()
            .Where(property => property.GetIndexParameters() is [] && !property.GetMethod.IsStatic && !IsOfItself(property))
            .Select(property => property.GetValue(value))),
    };
}
