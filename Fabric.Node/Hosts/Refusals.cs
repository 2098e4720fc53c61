using System.Text.RegularExpressions;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Hosts;

/// <summary>Logs the nodes that a card turns away: each host and reason once a minute, and at most 32 of them in that time.</summary>
internal sealed partial class Refusals(CardId card, ILogger log, TimeProvider time)
{
    private const int MostInAPeriod = 32;

    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private readonly HashSet<(string Host, string Reason)> told = [];
    private long since = time.GetTimestamp();

    public void Tell(string peer, string reason)
    {
        var host = Host().Match(peer) is { Success: true } found ? found.Value : "an unknown address";
        lock (told)
        {
            if (time.GetElapsedTime(since) > Period) told.Clear();
            if (told.Count == 0) since = time.GetTimestamp();
            if (told.Count == MostInAPeriod || !told.Add((host, reason))) return;
        }

        log.NodeRefused(card, host, reason);
    }

    [GeneratedRegex(@"\d+\.\d+\.\d+\.\d+")]
    private static partial Regex Host();
}
