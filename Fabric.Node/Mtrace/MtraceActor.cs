using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Mpus;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Mtrace;

/// <summary>An <c>mtrace</c> command, and the reply that is to carry its output.</summary>
internal sealed record TraceJob(TraceCommand Command, ShellCall Call, ShellReply Reply);

/// <summary>
/// mtrace in one VPN instance of the active MPU. It runs the commands' clients, and starts a <see cref="HopActor"/> for each Query
/// or Request. It keeps nothing: a trace that a switchover cuts off is typed again by its terminal, or asked again by its client.
/// </summary>
internal sealed class MtraceActor(CardContext card, Topology first, LinkCounters counters) : CardActor(card)
{
    private readonly List<(TraceClient Client, TraceJob Job)> clients = [];
    private readonly QueryGate gate = new();
    private Topology topology = first;
    private int? lastId;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Topology next:
                topology = next;
                break;
            case TraceJob job:
                Start(job);
                break;
            case Packet { Datagram: var datagram } packet when TraceMessage.Parse(datagram).Value is { } heard:
                Hear(new(heard, packet.Interface, datagram.Source, datagram.Destination, Card.Now));
                break;
            case Departure departure:
                Send(departure, topology.Settings.Mtrace[departure.To.Family].Port);
                break;
        }

        OnAlarm();
    }

    protected override void OnAlarm()
    {
        foreach (var (client, job) in clients)
        {
            if (client.Tick(Card.Now) is { } query)
            {
                if (client.IsLastHop) Hear(Locally(query) with { EndsHere = job.Command.Destination is null });
                else Send(query, client.Port);
            }

            if (client.Result is { } result) job.Call.Answer(job.Reply with { Output = job.Command.Render(result) });
            WakeBy(client.Deadline);
        }

        clients.RemoveAll(each => each.Client.Result is not null);
    }

    /// <summary>A hop has nothing to restart from, and its client will ask again.</summary>
    protected override Directive OnChildCrash(Exception error) => Directive.Stop;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void PostStop()
    {
        foreach (var (_, job) in clients) job.Call.Answer(null);
        base.PostStop();
    }

    private void Start(TraceJob job)
    {
        var (client, refusal) = clients.Count < MtraceLimits.Clients
            ? TraceClient.Start(job.Command, topology, NextId, Card.Now)
            : (null, $"{MtraceLimits.Clients} traces are running already.");
        if (client is null) job.Call.Answer(job.Reply with { Ok = false, Output = $" % {refusal}\n" });
        else clients.Add((client, job));
    }

    private int NextId() => (lastId = ((lastId ?? Card.Random.Next(ushort.MaxValue)) + 1) & ushort.MaxValue).Value;

    private void Hear(Arrival arrival)
    {
        var (message, card, instance) = (arrival.Message, Card, Context.Parent);
        var refusal = message.Kind is not TraceKind.Reply ? gate.Refusal(message, card.Now)
            : clients.Exists(each => each.Client.Receive(message, card.Now)) ? null
            : Counter.NoSession;
        if (refusal is { } reason) counters.Add(message.Family.Mtrace, reason);
        else if (message.Kind is not TraceKind.Reply) Context.ActorOf(card.PropsOf(() => new HopActor(card, arrival, instance)));
    }

    private Arrival Locally(Departure departure) => new(departure.Message, InterfaceName.None, departure.From, departure.To, Card.Now);

    private void Send(Departure departure, int port)
    {
        var (message, from, to, link) = departure;
        if (message.Kind is TraceKind.Reply && topology.OwnAddresses.Contains(to))
        {
            Hear(Locally(departure));
            return;
        }

        var sender = link.IsNone ? InterfaceName.RegisterTunnel : link;
        var packet = new Packet(sender, to.Family.Mtrace, message.Between(from, to, port), Counter: Counter.TraceSent);
        Context.Parent.Tell(new Parcel([new(packet)]));
    }
}
