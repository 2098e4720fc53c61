using System.CommandLine;
using System.Globalization;
using System.Net;
using Fabric.Node.Web;

namespace Fabric.Node.CommandLine;

/// <summary><c>--web [PORT]</c>.</summary>
internal sealed class WebOption : Option<int?>
{
    public WebOption(string what)
        : base("--web")
    {
        Description = $"Serve a read-only page of {what} on loopback. The port is {WebServer.DefaultPort} if that is free.";
        (HelpName, Arity) = ("PORT", ArgumentArity.ZeroOrOne);
        CustomParser = given =>
        {
            if (given.Tokens is not [var token]) return null;
            if (ushort.TryParse(token.Value, NumberStyles.None, null, out var port)) return port;
            given.AddError($"--web takes a port up to {IPEndPoint.MaxPort}, and '{token.Value}' is none. Without a port, put --web last.");
            return null;
        };
    }

    public bool IsIn(ParseResult parsed) => parsed.GetResult(this) is { Implicit: false };

    /// <summary>Null if the option was not given.</summary>
    public WebServer? Serve(ParseResult parsed, ISite site)
    {
        if (!IsIn(parsed)) return null;
        var server = new WebServer(site, parsed.GetValue(this));
        Console.WriteLine($"The web page is at {server.Url}");
        return server;
    }

    /// <summary>For a command that has nothing else left to do.</summary>
    public void ServeUntilStopped(ParseResult parsed, ISite site, CancellationToken stop)
    {
        using var server = Serve(parsed, site);
        Console.WriteLine("Ctrl-C ends it.");
        stop.WaitHandle.WaitOne();
    }
}
