using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Fabric.Tests.Node.Telemetry;

/// <summary>An OTLP/HTTP endpoint on loopback. Bodies are kept as Latin-1, in which protobuf's strings can be read as they are.</summary>
internal sealed class Collector : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public Collector()
    {
        listener.Start();
        _ = AcceptAsync();
    }

    public string Url => $"http://{listener.LocalEndpoint}";

    public ConcurrentQueue<(string Path, string Headers, string Body)> Requests { get; } = [];

    public bool Has(string path, params string[] words) =>
        Requests.Any(request => request.Path == path && words.All(request.Body.Contains));

    /// <summary>The spans or log records that have come, each as its resource and its own message.</summary>
    public IEnumerable<(string Resource, string Record)> Records(string path) =>
        from request in Requests
        where request.Path == path
        from batch in Fields(request.Body, 1)
        from scope in Fields(batch, 2)
        from record in Fields(scope, 2)
        select (Fields(batch, 1).Single(), record);

    /// <summary>A protobuf message's strings, bytes or messages that have this number.</summary>
    public static IEnumerable<string> Fields(string message, int number)
    {
        var at = 0;
        while (at < message.Length)
        {
            var key = Varint();
            var length = (key & 7) switch { 0 => Varint() & 0, 1 => 8, 2 => Varint(), _ => 4 };
            if (key == (number << 3 | 2)) yield return message.Substring(at, length);
            at += length;
        }

        int Varint()
        {
            var value = 0;
            for (var shift = 0; ; shift += 7)
            {
                value |= (message[at] & 0x7F) << shift;
                if (message[at++] < 0x80) return value;
            }
        }
    }

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true) _ = ServeAsync(await listener.AcceptSocketAsync());
    }

    private async Task ServeAsync(Socket socket)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var reader = new StreamReader(stream, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        List<string> head = [];
        while (await reader.ReadLineAsync() is { Length: > 0 } line) head.Add(line);
        var length = head.Single(line => line.StartsWith("Content-Length:", StringComparison.OrdinalIgnoreCase)).Split(':')[1];
        var body = new char[int.Parse(length, null)];
        await reader.ReadBlockAsync(body);
        Requests.Enqueue((head[0].Split(' ')[1], string.Join('\n', head), new(body)));
        await stream.WriteAsync("HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray());
    }
}
