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
