using System.Buffers.Binary;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Terminal;

/// <summary>
/// What crosses a console's socket. A connection carries one request: the server greets, the client asks,
/// and the server sends parts of the output, or says that it is working, until it has the reply.
/// </summary>
internal static class ConsoleWire
{
    /// <summary>A whole configuration, and its view.</summary>
    public const int MaxRequestBytes = ConfigurationFile.MaxBytes + (1 << 16);

    public static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(100);

    /// <summary>The server's messages start with one of these. A new layout takes a new greeting.</summary>
    internal enum Signal : byte
    {
        Greeting = 1,
        Working = 2,
        NotActive = 3,
        Reply = 4,
        Part = 5,
    }

    /// <summary>The request, after four bytes that give its length.</summary>
    public static byte[] Encode(ShellRequest request)
    {
        var bytes = Encode(writer =>
        {
            writer.Write(0);
            writer.Write(request.View);
            writer.Write(request.Text);
            writer.Write([(byte)request.Mode, Convert.ToByte(request.Json), Convert.ToByte(request.IsRepeat)]);
            writer.WriteOptional(request.Login?.User, request.Login?.From, request.File);
        });
        BinaryPrimitives.WriteInt32LittleEndian(bytes, bytes.Length - sizeof(int));
        return bytes;
    }

    public static byte[] Encode(ShellReply reply) => Encode(writer =>
    {
        writer.Write((byte)Signal.Reply);
        writer.Write(reply.Ok);
        writer.Write(reply.Output);
        writer.Write(reply.View);
        writer.Write(reply.Prompt);
        writer.Write(reply.EndsSession);
        writer.Write((byte)reply.Terminal);
        writer.WriteOptional(reply.File?.Name, reply.File?.Text);
    });

    public static byte[] EncodePart(string text) => Encode(writer =>
    {
        writer.Write((byte)Signal.Part);
        writer.Write(text);
    });

    public static async Task<ShellRequest> ReadRequestAsync(Stream stream, CancellationToken cancel)
    {
        var header = new byte[sizeof(int)];
        await stream.ReadExactlyAsync(header, cancel);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(header);
        var body = length <= MaxRequestBytes ? new byte[length] : throw new IOException("The request is too large.");
        await stream.ReadExactlyAsync(body, cancel);
        using var from = new BinaryReader(new MemoryStream(body));
        return new(from.ReadString(), from.ReadString(), (ShellMode)from.ReadByte(), from.ReadBoolean())
        {
            IsRepeat = from.ReadBoolean(),
            Login = (from.ReadOptional(), from.ReadOptional()) is ({ } user, var place) ? new(user, place ?? "") : null,
            File = from.ReadOptional(),
        };
    }

    public static ShellReply ReadReply(BinaryReader from) => new(
        from.ReadBoolean(), from.ReadString(), from.ReadString(), from.ReadString())
    {
        EndsSession = from.ReadBoolean(),
        Terminal = (TerminalChange)from.ReadByte(),
        File = (from.ReadOptional(), from.ReadOptional()) is ({ } name, var text) ? new(name, text) : null,
    };

    private static void WriteOptional(this BinaryWriter writer, params string?[] texts)
    {
        foreach (var text in texts)
        {
            writer.Write(text is not null);
            if (text is not null) writer.Write(text);
        }
    }

    private static string? ReadOptional(this BinaryReader from) => from.ReadBoolean() ? from.ReadString() : null;

    private static byte[] Encode(Action<BinaryWriter> write)
    {
        using var buffer = new MemoryStream();

        // The writer's own encoding throws on half a surrogate pair, which is where a text that was cut short may end.
        using var writer = new BinaryWriter(buffer, System.Text.Encoding.UTF8);
        write(writer);
        return buffer.ToArray();
    }
}
