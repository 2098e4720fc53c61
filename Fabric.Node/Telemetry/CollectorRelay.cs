using System.Net;
using System.Net.Sockets;

namespace Fabric.Node.Telemetry;

/// <summary>
/// A lab's cards are in network namespaces that lead nowhere. So the lab listens on a Unix socket for each collector that its variables
/// name, and passes the bytes on as they are. TLS and gRPC still run from end to end.
/// </summary>
internal sealed class CollectorRelay : IDisposable
{
    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly CancellationTokenSource ending = new();

    public CollectorRelay(string folder, DnsEndPoint collector)
    {
        listener.Bind(SocketFor(folder, collector));
        listener.Listen();
        _ = AcceptAsync(collector, ending.Token);
    }

    public static IEnumerable<DnsEndPoint> Collectors =>
        OtelVariables.OfProcess.Endpoints.Select(uri => new DnsEndPoint(uri.IdnHost, uri.Port)).Distinct();

    /// <summary>The card's end.</summary>
    public static HttpClient Client(string folder, int timeoutMilliseconds)
    {
        async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
        {
            var stream = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            try
            {
                var (host, port) = (context.DnsEndPoint.Host.Trim('[', ']'), context.DnsEndPoint.Port);
                await stream.ConnectAsync(SocketFor(folder, new(host, port)), cancel);
                return new NetworkStream(stream, ownsSocket: true);
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }

        return new(new SocketsHttpHandler { ConnectCallback = ConnectAsync, UseProxy = false })
        {
            Timeout = TimeSpan.FromMilliseconds(timeoutMilliseconds),
        };
    }

    public void Dispose()
    {
        ending.Cancel();
        ending.Dispose();
        listener.Dispose();
    }

    /// <summary>A number and not the name, since a socket's path has little room. Both ends have the same variables.</summary>
    private static UnixDomainSocketEndPoint SocketFor(string folder, DnsEndPoint collector) =>
        new(Path.Combine(folder, $"otlp-{Collectors.ToList().IndexOf(collector)}"));

    private static async Task RelayAsync(Socket card, DnsEndPoint collector, CancellationToken cancel)
    {
        using var near = new NetworkStream(card, ownsSocket: true);
        using var client = new TcpClient { NoDelay = true };
        await client.ConnectAsync(collector.Host, collector.Port, cancel);
        await Task.WhenAny(near.CopyToAsync(client.GetStream(), cancel), client.GetStream().CopyToAsync(near, cancel));
    }

    /// <summary>A connection that fails is closed, and the card's exporter sees that.</summary>
    private async Task AcceptAsync(DnsEndPoint collector, CancellationToken cancel)
    {
        while (true) _ = RelayAsync(await listener.AcceptAsync(cancel), collector, cancel);
    }
}
