using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;

namespace Fabric.Tests.Node.Terminal;

public sealed class KeyboardTests : IDisposable
{
    private readonly StringWriter screen = new(), errors = new();
    private readonly ShellSession session;
    private Configuration running = Configuration.Empty;

    public KeyboardTests() => session = new(Execute, screen, errors);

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
        Assert.False(session.RunAll(["sys", "bogus", "sysname R1"], stop));
        Assert.Equal("[Fabric]bogus\n        ^\n % Unrecognized command found at '^' position.\n", errors.ToString());
        Assert.Equal(("", name), (screen.ToString(), running.Settings.SystemName));
    }

    [Fact]
    public void A_password_is_neither_recalled_nor_repeated_above_an_error()
    {
        Type("sys\rmsdp\rpeer 10.0.0.2 password simple open-sesame\r↑^C^D");
        Assert.False(session.RunAll(["pe 10.0.0.2 pa si open-sesame"], stopWhenRefused: true));
        Assert.Single(screen.ToString().Split("open-sesame").Skip(1));
        Assert.Contains("pe 10.0.0.2 pa ******\n", errors.ToString());
        Assert.DoesNotContain("open-sesame", errors.ToString());
    }

    private ShellReply Execute(ShellRequest request)
    {
        var outcome = Shell.Run(running, request);
        running = outcome.Changed ?? running;
        return outcome.Reply;
    }

    private void Type(string text)
    {
        var keys = new Queue<char>(text);
        new LineEditor(session, Next, screen, () => 80).Run();
        Assert.Empty(keys);

        ConsoleKeyInfo Next()
        {
            var typed = keys.Dequeue();
            var key = "←↑→↓".IndexOf(typed) is >= 0 and var arrow ? ConsoleKey.LeftArrow + arrow : ConsoleKey.None;
            return new(typed is '^' ? (char)(keys.Dequeue() - '@') : typed, key, false, false, false);
        }
    }
}
