using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Telemetry;

/// <summary>Every line that a card logs.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "{Card} is {State} in epoch {Epoch}")]
    public static partial void StateChanged(this ILogger log, CardId card, CardState state, long epoch);

    [LoggerMessage(LogLevel.Information, "{Card} has lost {Peer}")]
    public static partial void PeerLost(this ILogger log, CardId card, CardId peer);

    [LoggerMessage(LogLevel.Information, "{Card}: PIM neighbor {Neighbor} on {Interface} is {State}")]
    public static partial void NeighborChanged(this ILogger log, CardId card, Address neighbor, InterfaceName @interface, string state);

    [LoggerMessage(LogLevel.Information, "{Card}: {Protocol} peer {Peer}: {Notice}")]
    public static partial void PeerNotice(this ILogger log, CardId card, Protocol protocol, Address peer, string notice);

    [LoggerMessage(LogLevel.Warning, "{Card}: {Protocol} notification {Name}: {Detail}")]
    public static partial void Notified(this ILogger log, CardId card, Protocol protocol, string name, string detail);

    [LoggerMessage(LogLevel.Warning, "{Card}: a trap for {Host} was not sent: {Reason}")]
    public static partial void TrapNotSent(this ILogger log, CardId card, Address host, string reason);

    [LoggerMessage(LogLevel.Warning, "{Card}: the forwarding table is full, and {Count} entries were refused")]
    public static partial void TableFull(this ILogger log, CardId card, int count);

    [LoggerMessage(LogLevel.Warning, "{Card}: {Reason}")]
    public static partial void PlatformRefused(this ILogger log, CardId card, string reason);

    [LoggerMessage(LogLevel.Warning, "{Card}: line {Line} of the stored configuration is not applied: {Reason}")]
    public static partial void LineNotApplied(this ILogger log, CardId card, int line, string reason);

    [LoggerMessage(LogLevel.Warning, "{Card}: a node at {Address} is not a card of this chassis")]
    public static partial void StrangerRefused(this ILogger log, CardId card, string address);

    [LoggerMessage(LogLevel.Warning, "{Card}: refused a node at {Host}: {Reason}")]
    public static partial void NodeRefused(this ILogger log, CardId card, string host, string reason);

    [LoggerMessage(LogLevel.Information, "{Card}: the chassis now has {Cards}")]
    public static partial void CardsChanged(this ILogger log, CardId card, string cards);

    [LoggerMessage(LogLevel.Warning, "{Card} goes on by the chassis file as it was: {Reason}")]
    public static partial void ChassisFileIgnored(this ILogger log, CardId card, string reason);

    [LoggerMessage(LogLevel.Error, "{Card}: the journal cannot be written ({Reason}); routing goes on, and it will be tried again")]
    public static partial void JournalFailed(this ILogger log, CardId card, string reason);

    [LoggerMessage(LogLevel.Information, "{Card}: the journal is written again")]
    public static partial void JournalIsBack(this ILogger log, CardId card);

    [LoggerMessage(LogLevel.Error, "{Card}: the journal is damaged ({Reason}); it is kept as {Place}, and a new one is begun")]
    public static partial void JournalSetAside(this ILogger log, CardId card, string reason, string place);

    [LoggerMessage(LogLevel.Error, "{Card}: {Reason}")]
    public static partial void ReleaseRefused(this ILogger log, CardId card, string? reason);

    [LoggerMessage(LogLevel.Error, "{Card}: VPN instance {Vpn} keeps crashing, and rests for {Seconds} s; its entries go on forwarding")]
    public static partial void InstanceRests(this ILogger log, CardId card, string vpn, double seconds);

    [LoggerMessage(LogLevel.Information, "{Card} serves its metrics at {Endpoint}")]
    public static partial void ServesMetrics(this ILogger log, CardId card, PrometheusEndpoint endpoint);

    [LoggerMessage(LogLevel.Warning, "{Card} goes on without some of its telemetry: {Reason}")]
    public static partial void NotExported(this ILogger log, CardId card, string reason);

    [LoggerMessage(LogLevel.Debug, "{Source}: {Message}")]
    public static partial void AkkaSaid(this ILogger log, Exception? error, string source, object message);

    [LoggerMessage(LogLevel.Error, "{Card}: actor {Actor} crashed")]
    public static partial void ActorCrashed(this ILogger log, Exception error, CardId card, string actor);
}
