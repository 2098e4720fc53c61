using Akka.Actor;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>A packet of multicast data that has reached the line card, and whether the forwarder has made its copies.</summary>
internal readonly record struct Punted(InterfaceName Domain, DataFrame Frame, bool WasForwarded);

/// <summary>The data that waits for the dataplane actor, which is sent this queue itself when there is some. It is bounded.</summary>
internal sealed class DataQueue
{
    public const int Capacity = 8192;

    private const int Turn = 256;

    private readonly Lock gate = new();
    private readonly Queue<Punted> waiting = new();
    private readonly Doorbell bell = new();

    public int Count => waiting.Count;

    public void Open(IActorRef actor)
    {
        lock (gate)
        {
            bell.Open(actor);
            Wake();
        }
    }

    public bool TryAdd(Punted packet)
    {
        lock (gate)
        {
            if (waiting.Count >= Capacity) return false;
            waiting.Enqueue(packet);
            Wake();
            return true;
        }
    }

    public List<Punted> Take()
    {
        var taken = new List<Punted>();
        lock (gate)
        {
            while (taken.Count < Turn && waiting.TryDequeue(out var packet)) taken.Add(packet);
            bell.OnTaken();
            Wake();
        }

        return taken;
    }

    private void Wake() => bell.Ring(this, waiting.Count);
}
