using Fabric.Node.CommandLine;
using Fabric.Protocols.Commands;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.CommandLine;

public sealed class CheckCommandTests
{
    [Fact]
    public void JSON_lists_errors_and_skipped_lines() => Assert.Equal(
        (1, """{"errors":[{"line":2,"message":"'igmp on': Unrecognized command at 'on'."}],"skipped":[{"line":1,"text":"stp"}]}""" + "\n",
            ""),
        Check("stp\nigmp on", json: true, print: false));

    [Fact]
    public void Print_writes_only_the_configuration_to_standard_output() => Assert.Equal(
        (0, "#\n version 7.1\n#\nipv6 pim\n#\nreturn\n", "a.cfg:1: skipped: lldp enable\na.cfg: 0 errors, 1 line skipped\n"),
        Check("lldp enable\npim ipv6", json: false, print: true));

    [Fact]
    public void An_error_names_its_file_and_line_and_nothing_is_printed() => Assert.Equal(
        (1, "", "a.cfg:2: error: 'igmp on': Unrecognized command at 'on'.\na.cfg: 1 error, 0 lines skipped\n"),
        Check("pim\nigmp on", json: false, print: true));

    [Fact]
    public void Many_skipped_lines_are_summed_up_and_a_warning_stands_alone() => Assert.Equal(
        """
        a.cfg:23: warning: 'stp global enable' is skipped. Fabric blocks no port, so a loop of links floods without end.
        a.cfg: skipped: role, 20 lines: 1-20
        a.cfg: skipped: lldp, 2 lines: 22, 24
        a.cfg: 0 errors, 23 lines skipped

        """,
        Check(string.Concat(Enumerable.Repeat("role name a\n description b\n", 10)) + "#\nlldp enable\nstp global enable\nundo lldp x",
            json: false, print: false).Item2);

    [Fact]
    public void An_endless_file_is_refused() =>
        Assert.Equal(ConfigurationFile.TooLarge, Assert.Single(CheckCommand.ReadFile("/dev/zero").Errors).Message);

    [Fact]
    public void A_missing_file_is_named() =>
        Assert.Equal("no-such.cfg: no such file.", Assert.Throws<RefusedException>(() => CheckCommand.ReadFile("no-such.cfg")).Message);

    private static (int, string, string) Check(string text, bool json, bool print)
    {
        using var folder = new TemporaryFolder();
        using StringWriter output = new(), errors = new();
        File.WriteAllText(folder.PathOf("a.cfg"), text);
        var status = CheckCommand.Run(folder.PathOf("a.cfg"), json, print, output, errors);
        return (status, output.ToString().Replace(folder.Path + "/", ""), errors.ToString().Replace(folder.Path + "/", ""));
    }
}
