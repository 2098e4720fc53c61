using Fabric.Protocols.Commands;

namespace Fabric.Node.Mpus;

/// <summary>A request to the command line. An MPU that is not active answers null.</summary>
internal sealed record ShellCall(ShellRequest Request, Action<ShellReply?> Answer)
{
    /// <summary>Shows some output ahead of the answer, and never blocks. Null if the caller only takes it whole.</summary>
    public Action<string>? Say { get; init; }

    /// <summary>Cancelled once nobody waits for the answer.</summary>
    public CancellationToken Gone { get; init; }
}
