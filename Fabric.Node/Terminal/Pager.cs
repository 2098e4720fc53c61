using System.Text;

namespace Fabric.Node.Terminal;

/// <summary>
/// One command's output on a screen. It pauses after each page, and shows a control character as text, so that nobody's description
/// can drive another's terminal. When the user has had enough, it throws <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class Pager(Screen screen, bool pauses) : TextWriter(null)
{
    private const string More = "---- More ----";

    private int rowsLeft = screen.Rows - 1;
    private int column;

    public override Encoding Encoding => screen.Text.Encoding;

    public static string Harmless(string text) => text.Any(IsHarmful)
        ? string.Concat(text.Select(each => !IsHarmful(each) ? $"{each}" : each < '\x80' ? $"^{(char)(each ^ 0x40)}" : "\uFFFD"))
        : text;

    public override void Write(char value) => Write($"{value}");

    /// <summary>An empty text is a chance to notice Ctrl-C.</summary>
    public override void Write(string? value)
    {
        if (screen.Keys.TakeInterrupt()) Stop();
        var columns = screen.Columns;
        for (var rest = Harmless(value ?? "").AsSpan(); !rest.IsEmpty;)
        {
            if (pauses && rowsLeft <= 0 && column == 0) Pause();
            var line = rest[..(rest.IndexOf('\n') is >= 0 and var end ? end + 1 : rest.Length)];
            screen.Text.Write(line);
            rest = rest[line.Length..];
            column += line.Length;
            if (line[^1] is '\n') (rowsLeft, column) = (rowsLeft - Math.Max(1, (column + columns - 2) / columns), 0);
        }

        screen.Text.Flush();
    }

    private static bool IsHarmful(char each) => char.IsControl(each) && each is not ('\n' or '\t');

    private void Pause()
    {
        screen.Text.Write(More);
        var key = screen.NextKey();
        screen.Text.Write($"\r{new string(' ', More.Length)}\r");
        if (key is not (' ' or '\r' or '\n')) Stop();
        rowsLeft = key is ' ' ? screen.Rows - 1 : 1;
    }

    private void Stop()
    {
        if (column > 0) screen.Text.Write('\n');
        throw new OperationCanceledException();
    }
}
