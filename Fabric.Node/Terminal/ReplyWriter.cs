using System.Text;

namespace Fabric.Node.Terminal;

/// <summary>
/// Sends a long output in parts. It blocks while the client does not read, so a display is made no faster than it is taken.
/// </summary>
internal sealed class ReplyWriter(Action<string> send) : TextWriter(null)
{
    private const int PartLength = 1 << 14;

    private readonly StringBuilder part = new();

    public override Encoding Encoding => Encoding.Unicode;

    /// <summary>What has not been sent.</summary>
    public override string ToString() => part.ToString();

    public override void Write(char value) => Write(new ReadOnlySpan<char>(in value));

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(ReadOnlySpan<char> buffer)
    {
        if (part.Append(buffer).Length < PartLength || char.IsHighSurrogate(part[^1])) return;
        send(part.ToString());
        part.Clear();
    }
}
