using Fabric.Dataplane.Hosting;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>A dynamic peer's connections on their way from its subnet's listener to its actor, whose restarts they outlast.</summary>
internal sealed class Calls
{
    private readonly Lock gate = new();
    private readonly Queue<(Endpoint, ITcpSocket Socket)> waiting = [];

    /// <summary>How many there have been.</summary>
    public long Count { get; private set; }

    /// <summary>The count, if there have been any and none waits.</summary>
    public long? Answered
    {
        get
        {
            lock (gate) return Count > 0 && waiting.Count == 0 ? Count : null;
        }
    }

    public void Add(Endpoint endpoint, ITcpSocket socket)
    {
        using var _ = gate.EnterScope();
        if (waiting.Count < SessionContext.MaxConnections) waiting.Enqueue((endpoint, socket));
        else socket.Dispose();
        Count++;
    }

    public (Endpoint Endpoint, ITcpSocket Socket)? Take()
    {
        lock (gate) return waiting.TryDequeue(out var next) ? next : null;
    }

    public void HangUp()
    {
        while (Take() is { } call) call.Socket.Dispose();
    }
}
