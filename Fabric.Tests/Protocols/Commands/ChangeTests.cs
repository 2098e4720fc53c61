using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Changes;

namespace Fabric.Tests.Protocols.Commands;

public sealed class ChangeTests
{
    private readonly Session session = new("sys", "sysname A", "pim", "timer hello 5", "int g1/0/1", "description old", "shutdown", "quit");

    [Fact]
    public void The_difference_from_the_saved_configuration_is_shown_within_its_views()
    {
        session.Facts.Put(new SavedConfigurationFact(session.Running.Text));
        Assert.Equal("", session.Type("display current-configuration diff").Output);
        foreach (var line in (string[])["sysname B", "undo pim", "int g1/0/1", "description new", "int g1/0/2", "shutdown"])
            session.Type(line);
        Assert.Equal(
            """
            --- Startup configuration
            +++ Current configuration
            @@
            -sysname A
            +sysname B
            @@
             interface GigabitEthernet1/0/1
            - description old
            + description new
            @@
            +interface GigabitEthernet1/0/2
            + shutdown
            @@
            -pim
            - timer hello 5

            """,
            session.Type("display current-configuration diff").Output);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_difference_is_just_the_lines_that_only_one_side_has(int seed)
    {
        var (typist, other) = (new Typist(seed), new Session());
        foreach (var line in Enumerable.Range(0, 200).SelectMany(_ => typist.AnyLines())) other.Type(line);
        var before = other.Running;
        foreach (var line in Enumerable.Range(0, 200).SelectMany(_ => typist.AnyLines())) other.Type(line);

        var found = Difference.Between(before.Root, other.Running.Root)
            .ToLookup(each => each.IsAdded, each => string.Join('/', each.Views.Append(each.Line)));
        Assert.NotEmpty(found[true]);
        Assert.Equal(Paths(other.Running.Root, "").Except(Paths(before.Root, "")).Order(), found[true].Order());
        Assert.Equal(Paths(before.Root, "").Except(Paths(other.Running.Root, "")).Order(), found[false].Order());

        static IEnumerable<string> Paths(Section section, string view) => section.Lines.SelectMany(each =>
            each.Line.Arguments.Text.Split('\n').SelectMany(line => Paths(each.Inner, $"{view}{line}/").Prepend(view + line)));
    }

    [Fact]
    public void A_file_replaces_the_configuration_once_the_terminal_has_read_it()
    {
        Assert.Equal(new FileErrand("new.cfg"), session.Type("configuration replace file new.cfg").File);
        session.File = "sysname A\nlldp global enable\ninterface g1/0/1\n shutdown\n#\nigmp";
        Assert.Contains("-pim\n", session.Type("display diff current-configuration configfile new.cfg").Output);
        Assert.Equal(
            "new.cfg:2: skipped: lldp global enable\nReplaced the configuration. Lines added: 1, removed: 3.\n",
            session.Type("configuration replace file new.cfg").Output);
        Assert.Equal(new Session("sys", "sysname A", "int g1/0/1", "shutdown", "igmp").Running, session.Running);
    }

    [Theory]
    [InlineData("sysname B\nigmp\n query-interval 0", "Line 3:")]
    [InlineData("int g1/0/1\n ip address 10.0.0.1 8\nint g1/0/2\n ip address 10.0.0.2 8", "Line 4:")]
    [InlineData("Dear all,\n", "no line that Fabric takes")]
    public void A_bad_file_changes_nothing(string text, string reason)
    {
        session.File = text;
        var reply = session.Type("configuration replace file new.cfg");
        Assert.Contains(reason, reply.Output);
        Assert.Equal((false, null), (reply.Ok, session.Last.Changed));
    }
}
