using System.Text.RegularExpressions;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;

namespace Fabric.Tests.Node.Terminal;

public sealed class KeyboardTests : IDisposable
{
    private readonly StringWriter screen = new(), errors = new();
    private readonly ShellSession session;
    private Configuration running = Configuration.Empty;

    public KeyboardTests() => session = new(Execute, new(".", isLocal: true));

    public void Dispose()
    {
        screen.Dispose();
        errors.Dispose();
    }

    /// <summary>The arrows stand for their keys, and ^X for Ctrl-X.</summary>
    [Theory]
    [InlineData("sysn\tR1\r", "R1")]
    [InlineData("sysname R12\b3\r", "R13")]
    [InlineData("sysname R1←←x→y\r", "xRy1")]
    [InlineData("name R1^Asys^E0\r", "R10")]
    [InlineData("sysname wrong^Wright\r", "right")]
    [InlineData("junk^Usysname R123←←^D^K\r", "R1")]
    [InlineData("sysname A\rsysname B\r↑↑↑↑↓2\r", "A2")]
    [InlineData("sysname ?R1\r", "R1")]
    [InlineData("sysname R1^C", "Fabric")]
    [InlineData("sysname R12\u007F\e[H\eOF3\e[D\e[3~4\e[99;5~\r\n", "R14")]
    [InlineData("^Zsysname R1\r", "Fabric")]
    public void Keys_edit_the_line(string keys, string name)
    {
        Type($"sys\r{keys}^D");
        Assert.Equal(name, running.Settings.SystemName);
    }

    [Fact]
    public void Typing_is_echoed_plainly_and_a_question_mark_answers_at_once()
    {
        Type("sys?\rquit\rquit\r");
        Assert.Equal("<Fabric>sys?\n  system-view  Enter system view\n<Fabric>sys\n[Fabric]quit\n<Fabric>quit\n", screen.ToString());
    }

    [Theory]
    [InlineData(true, "Fabric")]
    [InlineData(false, "R1")]
    public void A_refused_line_of_a_script_is_shown_above_its_caret(bool stop, string name)
    {
        Assert.False(session.RunAll(["sys", "bogus", "sysname R1"], screen, errors, stop));
        Assert.Equal("[Fabric]bogus\n        ^\n % Unrecognized command found at '^' position.\n", errors.ToString());
        Assert.Equal(("", name), (screen.ToString(), running.Settings.SystemName));
    }

    [Fact]
    public void A_password_is_neither_recalled_nor_repeated_above_an_error()
    {
        Type("sys\rmsdp\rpeer 10.0.0.2 password simple open-sesame\r↑^C^D");
        Assert.False(session.RunAll(["pe 10.0.0.2 pa si open-sesame"], screen, errors, stopWhenRefused: true));
        Assert.Single(screen.ToString().Split("open-sesame").Skip(1));
        Assert.Contains("pe 10.0.0.2 pa ******\n", errors.ToString());
        Assert.DoesNotContain("open-sesame", errors.ToString());
    }

    [Theory]
    [InlineData("q", 4)]
    [InlineData("x", 4)]
    [InlineData("\rq", 5)]
    [InlineData(" q", 8)]
    [InlineData("  ", 12)]
    public void The_pager_shows_a_page_for_a_space_and_a_line_for_Enter(string keys, int lines)
    {
        running = ConfigurationFile.Read("vlan 2\nvlan 3\nvlan 4\nsysname R").Configuration;
        Type($"dis cur\r{keys}", rows: 5);
        var shown = screen.ToString().Replace("---- More ----\r              \r", "").Split('\n')[1..^2];
        Assert.Equal(running.Text.Split('\n').Take(lines), shown);
    }

    [Fact]
    public void Screen_length_disable_ends_the_pauses_until_it_is_undone()
    {
        Type("screen-length disable\rdis cur\r", rows: 2);
        Assert.DoesNotContain("More", screen.ToString());
        Type("undo screen-length disable\rdis cur\r", rows: 2);
        Assert.Contains("---- More ----", screen.ToString());
    }

    [Fact]
    public void A_description_cannot_drive_the_terminal()
    {
        running = ConfigurationFile.Read("interface g1/0/1\n description \e]0;title\a\u009B2J").Configuration;
        Type("dis cur\r");
        Assert.Contains("description ^[]0;title^G\uFFFD2J\n", screen.ToString());
    }

    private ShellReply Execute(ShellRequest request, TextWriter output)
    {
        var outcome = Shell.Run(running, request);
        running = outcome.Changed ?? running;
        return outcome.Reply;
    }

    private void Type(string text, int rows = 24)
    {
        var keys = new Keyboard();
        text = Regex.Replace(text, @"\^.", key => $"{Keyboard.Control(key.Value[1])}");
        keys.Type(Regex.Replace(text, "[↑↓→←]", arrow => $"\e[{(char)('A' + "↑↓→←".IndexOf(arrow.Value[0]))}"));
        keys.Close();
        new LineEditor(session, new(keys, screen, () => (80, rows))).Run();
        Assert.True(keys.HasEnded);
    }
}
