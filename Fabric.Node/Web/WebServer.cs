using System.Net;
using System.Net.Sockets;
using System.Text;
using Fabric.Node.CommandLine;

namespace Fabric.Node.Web;

/// <summary>What a page has behind it.</summary>
internal interface ISite
{
    /// <summary>The asset that is served for the root.</summary>
    string Page { get; }

    /// <summary>Null for a path that it does not have. It is called on several threads.</summary>
    Answer? Get(string path, Func<string, string?> query);
}

internal sealed record Answer(HttpStatusCode Status, string Type, string Body)
{
    public static Answer Json(string body) => new(HttpStatusCode.OK, "application/json", body);

    public static Answer Refusal(HttpStatusCode status, string reason) => new(status, "text/plain", reason);
}

/// <summary>
/// Serves one site and its embedded files, on loopback, to GET alone. It has threads of its own, since an answer may wait for
/// a switchover, and the process may be a card's too.
/// </summary>
internal sealed class WebServer : IDisposable
{
    public const int DefaultPort = 8480;
    private const int Threads = 8;

    /// <summary>Nothing is loaded from elsewhere, and no text that got into the page could run.</summary>
    private const string Policy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly string[] Hosts = ["127.0.0.1", "localhost"];

    private readonly HttpListener listener = new() { IgnoreWriteExceptions = true };
    private readonly ISite site;

    /// <param name="site">What to serve.</param>
    /// <param name="port">0 for any that is free; null for the default, or any if that is taken.</param>
    public WebServer(ISite site, int? port)
    {
        this.site = site;
        var chosen = port is > 0 ? port.Value : FreePort(port ?? DefaultPort) ?? FreePort(0) ?? DefaultPort;
        foreach (var host in Hosts) listener.Prefixes.Add($"http://{host}:{chosen}/");
        try
        {
            listener.Start();
        }
        catch (HttpListenerException error)
        {
            throw new RefusedException($"The web page cannot have port {chosen}: {error.Message}. Give --web another.");
        }

        Url = new($"http://{Hosts[0]}:{chosen}/");
        for (var i = 0; i < Threads; i++) new Thread(Serve) { IsBackground = true, Name = "web" }.Start();
    }

    public Uri Url { get; }

    public void Dispose() => listener.Close();

    private static int? FreePort(int wanted)
    {
        using var probe = new TcpListener(IPAddress.Loopback, wanted);
        try
        {
            probe.Start();
            return ((IPEndPoint)probe.LocalEndpoint).Port;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private static Answer? Asset(string name)
    {
        using var stream = typeof(WebServer).Assembly.GetManifestResourceStream($"web/{name}");
        if (stream is null) return null;
        using var reader = new StreamReader(stream);
        var type = Path.GetExtension(name) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/javascript",
        };
        return new(HttpStatusCode.OK, type, reader.ReadToEnd());
    }

    private void Serve()
    {
        while (listener.IsListening)
        {
            try
            {
                var context = listener.GetContext();
                var (answer, response) = (AnswerTo(context.Request), context.Response);
                (response.StatusCode, response.ContentType) = ((int)answer.Status, $"{answer.Type}; charset=utf-8");
                response.Headers["Content-Security-Policy"] = Policy;
                response.Headers["X-Content-Type-Options"] = "nosniff";
                response.Headers["Cache-Control"] = "no-store";
                response.Close(context.Request.HttpMethod is "HEAD" ? [] : Encoding.UTF8.GetBytes(answer.Body), willBlock: true);
            }
            catch (Exception error) when (error is HttpListenerException or InvalidOperationException or IOException)
            {
                // The browser has gone, or the server is being closed.
            }
        }
    }

    private Answer AnswerTo(HttpListenerRequest request)
    {
        // Another site can point its own name at this address, or have a browser ask on its behalf.
        var isOwn = Hosts.Contains(request.UserHostName?.Split(':')[0], StringComparer.OrdinalIgnoreCase)
            && (request.Url?.AbsolutePath is "/" || request.Headers["Sec-Fetch-Site"] is null or "none" or "same-origin");
        if (!isOwn) return Answer.Refusal(HttpStatusCode.Forbidden, "This page answers only its own requests, as 127.0.0.1 or localhost.");
        if (request.HttpMethod is not "GET") return Answer.Refusal(HttpStatusCode.MethodNotAllowed, "This page is read-only.");

        var path = request.Url?.AbsolutePath[1..] ?? "";
        try
        {
            return Asset(path is "" ? site.Page : path) ?? site.Get(path, name => request.QueryString[name])
                ?? Answer.Refusal(HttpStatusCode.NotFound, "There is no such page.");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A fault of the page's must not end a chassis that shares its process.
            return Answer.Refusal(HttpStatusCode.ServiceUnavailable, error.Message);
        }
    }
}
