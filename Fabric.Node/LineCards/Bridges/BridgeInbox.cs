using Akka.Actor;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.LineCards.Bridges;

/// <summary>
/// The messages that wait for one bridge's actor. Each port has a bounded queue for its reports and one for its PIM,
/// and the queues take turns, so a port that floods delays only itself.
/// </summary>
internal sealed class BridgeInbox
{
    private const int Turn = 64;

    private readonly Lock gate = new();
    private readonly Dictionary<(InterfaceName Port, IpProtocol Protocol), Queue<Heard>> queues = [];
    private readonly Queue<(InterfaceName Port, IpProtocol Protocol)> turns = [];
    private readonly Doorbell bell = new();

    public bool IsOpen => bell.HasReader;

    /// <inheritdoc cref="Inbox.Open"/>
    public void Open(IActorRef actor)
    {
        lock (gate)
        {
            bell.Open(actor);
            bell.Ring(this, turns.Count);
        }
    }

    public void Close(IActorRef actor)
    {
        lock (gate) bell.Close(actor);
    }

    public bool TryAdd(Heard heard)
    {
        var key = (heard.From.Port, heard.Datagram.Protocol);
        lock (gate)
        {
            if (!queues.TryGetValue(key, out var queue))
            {
                queues[key] = queue = new();
                turns.Enqueue(key);
            }

            if (queue.Count >= Inbox.Capacity) return false;
            queue.Enqueue(heard);
            bell.Ring(this, turns.Count);
            return true;
        }
    }

    public List<Heard> Take()
    {
        var taken = new List<Heard>();
        lock (gate)
        {
            while (taken.Count < Turn && turns.TryDequeue(out var key))
            {
                taken.Add(queues[key].Dequeue());
                if (queues[key].Count > 0) turns.Enqueue(key);
                else queues.Remove(key);
            }

            bell.OnTaken();
            bell.Ring(this, turns.Count);
        }

        return taken;
    }
}
