using Akka.Actor;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.LineCards;

/// <summary>
/// The packets that wait for one interface's actor. It is bounded, and Hellos have a queue of their own, so a flood
/// costs neither memory nor neighbors. It and its counters outlive a crash of that actor.
/// </summary>
internal sealed class Inbox
{
    public const int Capacity = 4096;
    private const int Turn = 64;

    private readonly Lock gate = new();
    private readonly Queue<Datagram> hellos = new();
    private readonly Queue<Datagram> others = new();
    private IActorRef? reader;
    private bool isReaderAwake;

    public LinkCounters Counters { get; } = new();

    /// <summary>From now on this actor is sent the inbox itself whenever there is something to take.</summary>
    public void Open(IActorRef actor)
    {
        lock (gate)
        {
            (reader, isReaderAwake) = (actor, false);
            Wake();
        }
    }

    public void Add(byte[] frame)
    {
        if (IpFrame.Parse(frame).Value is not { } datagram)
        {
            Counters.Add(Protocol.None, Counter.Malformed);
            return;
        }

        lock (gate)
        {
            var queue = PimMessage.IsHello(datagram) ? hellos : others;
            if (queue.Count < Capacity) queue.Enqueue(datagram);
            else Counters.Add(Protocol.None, Counter.QueueFull);
            Wake();
        }
    }

    /// <summary>One turn's packets, Hellos first.</summary>
    public List<Datagram> Take()
    {
        var taken = new List<Datagram>();
        lock (gate)
        {
            for (var i = 0; i < Turn && hellos.TryDequeue(out var hello); i++) taken.Add(hello);
            for (var i = 0; i < Turn && others.TryDequeue(out var other); i++) taken.Add(other);
            isReaderAwake = false;
            Wake();
        }

        return taken;
    }

    private void Wake()
    {
        if (isReaderAwake || reader is null || hellos.Count + others.Count == 0) return;
        isReaderAwake = true;
        reader.Tell(this, ActorRefs.NoSender);
    }
}
