using System.Net;
using System.Text.RegularExpressions;
using Fabric.Node.Chassis;
using Fabric.Node.CommandLine;
using Fabric.Node.Terminal;

namespace Fabric.Node.Web;

/// <summary>
/// A chassis' page has the JSON of <c>fabric status</c>, and of a few commands of <c>fabric cli</c>. It asks whichever MPU is active,
/// as a terminal does, so it holds no state and goes on through a switchover.
/// </summary>
internal sealed partial class ChassisSite(string state) : ISite
{
    public string Page => "chassis.html";

    /// <summary>Any user of the host can reach the page, so it has no display that shows the configuration.</summary>
    [GeneratedRegex(@"^(display (version|ip vpn-instance)|display (ipv6 )?(pim( vpn-instance \S+)? neighbor"
        + @"|multicast( vpn-instance \S+)? entries( [!-~]+)*)|explain( [!-~]+)+)\z")]
    private static partial Regex Allowed { get; }

    public Answer? Get(string path, Func<string, string?> query) => path switch
    {
        "api/status" => Answer.Json(StatusCommand.Json(StateDirectory.Open(state))),
        "api/cli" => Run(query("command") ?? ""),
        _ => null,
    };

    private Answer Run(string command)
    {
        if (!Allowed.IsMatch(command)) return Answer.Refusal(HttpStatusCode.Forbidden, "The page does not run that command.");
        using var client = new ConsoleClient(state);
        var reply = client.Execute(new("", command, Json: true));

        // A line that ends in a question mark is answered with help, and not with JSON.
        return reply is { Ok: true, Output: ['{' or '[', ..] } ? Answer.Json(reply.Output)
            : Answer.Refusal(HttpStatusCode.BadRequest, reply.Output);
    }
}
