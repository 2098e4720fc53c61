using Fabric.Protocols.Links;

namespace Fabric.Protocols.Mtrace;

/// <summary>One family's mtrace. It answers wherever multicast routing is enabled.</summary>
internal sealed record MtraceSettings : ILinkOptions
{
    public const int DefaultPort = 10240;

    public int Port { get; init; } = DefaultPort;

    /// <summary>The ACL of the clients that are answered (RFC 8487, 9.2).</summary>
    public int? ClientPolicy { get; init; }

    public TimeSpan RelearnTime => TimeSpan.Zero;
}

internal static class MtraceLimits
{
    /// <summary>How many Queries and Requests an interface takes in a second, and as many Replies.</summary>
    public const int PerInterface = 20;

    /// <summary>How many Queries and Requests the whole router answers in a second.</summary>
    public const int PerRouter = 100;

    /// <summary>How many <c>mtrace</c> commands may run at once.</summary>
    public const int Clients = 8;

    /// <summary>An <c>mtrace</c> command ends after this, whatever it has learned.</summary>
    public static TimeSpan LongestTrace { get; } = TimeSpan.FromMinutes(5);
}
