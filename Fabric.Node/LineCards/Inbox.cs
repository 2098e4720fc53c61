using Akka.Actor;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.LineCards;

/// <summary>
/// The packets that wait for one interface's actor. It is bounded, and BFD and Hellos each have a queue, so a flood
/// costs neither memory nor neighbors. It and its counters outlive a crash of that actor.
/// </summary>
internal sealed class Inbox
{
    public const int Capacity = 4096;
    private const int Turn = 64;

    private readonly Lock gate = new();
    private readonly Queue<Datagram> bfd = new();
    private readonly Queue<Datagram> urgent = new();
    private readonly Queue<Datagram> others = new();
    private readonly Doorbell bell = new();

    public LinkCounters Counters { get; } = new();

    public bool IsOpen => bell.HasReader;

    public int Count => bfd.Count + urgent.Count + others.Count;

    /// <summary>From now on this actor is sent the inbox itself whenever there is something to take.</summary>
    public void Open(IActorRef actor)
    {
        lock (gate)
        {
            bell.Open(actor);
            Wake();
        }
    }

    public void Close(IActorRef actor)
    {
        lock (gate) bell.Close(actor);
    }

    public void Add(byte[] frame)
    {
        if (IpFrame.Parse(frame) is var parsed && parsed.Value is { } datagram) Add(datagram);
        else Counters.Add(Protocol.None, parsed.Counter);
    }

    public void Add(Datagram datagram)
    {
        lock (gate)
        {
            var queue = ControlPacket.IsIn(datagram) ? bfd : IsUrgent(datagram) ? urgent : others;
            if (queue.Count < Capacity) queue.Enqueue(datagram);
            else Counters.Add(Protocol.None, Counter.QueueFull);
            Wake();
        }
    }

    /// <summary>One turn's packets: BFD first, then Hellos.</summary>
    public List<Datagram> Take()
    {
        var taken = new List<Datagram>();
        lock (gate)
        {
            for (var i = 0; i < Turn && bfd.TryDequeue(out var beat); i++) taken.Add(beat);
            for (var i = 0; i < Turn && urgent.TryDequeue(out var first); i++) taken.Add(first);
            for (var i = 0; i < Turn && others.TryDequeue(out var other); i++) taken.Add(other);
            bell.OnTaken();
            Wake();
        }

        return taken;
    }

    /// <summary>In the register tunnel, what passes the Registers is what ends them, and what keeps an RP in the RP set.</summary>
    private static bool IsUrgent(Datagram datagram) => PimMessage.IsHello(datagram)
        || (RegisterTunnel.Carries(datagram) && (PimType)(datagram.Payload.Span[0] & 0xF) is not PimType.Register);

    private void Wake() => bell.Ring(this, Count);
}
