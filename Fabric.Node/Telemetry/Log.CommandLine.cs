using Fabric.Protocols.Chassis;
using Fabric.Protocols.Logging;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Telemetry;

/// <summary>Who logged in, and who changed what.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "{Card}: {User} {Change} '{Line}' in {View}")]
    public static partial void LineChanged(this ILogger log, CardId card, string user, string change, string line, string view);

    [LoggerMessage(LogLevel.Information, "{Card}: {User} changed {Count} more lines")]
    public static partial void MoreLinesChanged(this ILogger log, CardId card, string user, int count);

    [LoggerMessage(LogLevel.Information, "{Card}: {User} ran '{Command}'")]
    public static partial void CommandRun(this ILogger log, CardId card, string user, string command);

    [LoggerMessage(LogLevel.Information, "{Card}: {User} emptied the log buffer", EventName = LogRecord.Reset)]
    public static partial void LogReset(this ILogger log, CardId card, string user);

    /// <summary>Without the exception's message, which might repeat a password.</summary>
    [LoggerMessage(LogLevel.Error, "{Card}: a command failed with {Fault}: {Stack}")]
    public static partial void CommandFailed(this ILogger log, CardId card, string fault, string? stack);

    [LoggerMessage(LogLevel.Warning, "{Card}: the changes were not committed in time, and are rolled back")]
    public static partial void RolledBack(this ILogger log, CardId card);

    [LoggerMessage(LogLevel.Information, "{Card}: the SSH server listens on {Endpoint}, with the host key {Fingerprint}")]
    public static partial void SshListening(this ILogger log, CardId card, string endpoint, string fingerprint);

    [LoggerMessage(LogLevel.Error, "{Card}: the SSH server cannot listen on {Endpoint}, and will try again: {Reason}")]
    public static partial void SshFailed(this ILogger log, CardId card, string endpoint, string reason);

    [LoggerMessage(LogLevel.Information, "{Card}: {User} {Event}")]
    public static partial void SshLogin(this ILogger log, CardId card, string user, string @event);

    [LoggerMessage(LogLevel.Warning, "{Card}: refused {User}: {Reason}")]
    public static partial void SshRefused(this ILogger log, CardId card, string user, string reason);
}
