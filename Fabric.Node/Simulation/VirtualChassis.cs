using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Chassis;
using Fabric.Node.LineCards;
using Fabric.Node.Mpus;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace;

namespace Fabric.Node.Simulation;

/// <summary>A chassis in virtual time: the product's own actors, with this class for their backplane and their processes.</summary>
internal sealed class VirtualChassis : IChassis
{
    // About what the real backplane takes to notice a closed connection, to give up on a silent card, and to let a new one in.
    private static readonly TimeSpan DeathNoticed = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan SilenceNoticed = TimeSpan.FromMilliseconds(1500);
    private static readonly TimeSpan JoinTime = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ShellPatience = TimeSpan.FromSeconds(10);

    private readonly VirtualRack rack;
    private readonly string name;
    private readonly MemoryHost host;
    private readonly ChassisLayout layout;
    private readonly Dictionary<CardId, Process> processes = [];
    private readonly List<byte[]>[] journals = [[], []];
    private readonly List<(Process From, Process To, Action Deliver)> delayed = [];
    private HashSet<CardId> side = [];
    private int partitions;
    private string startup;

    public VirtualChassis(VirtualRack rack, string name, bool redundant, MemoryHost host, Configuration configuration)
    {
        (this.rack, this.name, this.host, startup) = (rack, name, host, configuration.Text);
        layout = new(redundant, host.Ports.ToDictionary(port => port.Key, port => $"{port.Value.Device}"), ForwarderKind.Memory);
        foreach (var card in layout.Cards) Start(card);
    }

    private Simulator Simulator => rack.Simulator;

    /// <summary>A running card's root actor.</summary>
    public IActorRef ActorOf(CardId card) => processes[card].Actors[card];

    public IReadOnlyList<CardStatus> Status() => CardReport.Merge(
        layout.Cards, card => processes.GetValueOrDefault(card) is { } process ? process.Reports.GetValueOrDefault(card) ?? new() : null);

    public ShellReply Execute(ShellRequest request)
    {
        for (var end = Simulator.Elapsed + ShellPatience; Simulator.Elapsed < end; Simulator.RunFor(DeathNoticed))
        {
            var active = Status().FirstOrDefault(card => card.State is CardState.Active && !processes[card.Card].Dispatcher.IsHeld);
            if (active is null) continue;
            var (reply, isAnswered) = (default(ShellReply), false);
            ActorOf(active.Card).Tell(new ShellCall(request, answer => (reply, isAnswered) = (answer, true)), ActorRefs.NoSender);
            Simulator.RunUntil(() => isAnswered, ShellPatience + MtraceLimits.LongestTrace);
            if (reply is not null) return reply.Whole();
        }

        return new(Ok: false, $"% {name} has no active MPU.\n", request.View, "");
    }

    public void Kill(CardId card)
    {
        if (processes.GetValueOrDefault(card) is not { } process) return;
        process.Dispatcher.Hold();
        foreach (var platform in process.Platforms) platform.Dispose();
        foreach (var each in layout.NodeOf(card)) processes.Remove(each);
        Simulator.After(DeathNoticed, () => Part(process));
    }

    public void Start(CardId card)
    {
        if (processes.ContainsKey(card)) return;
        var process = new Process(card, rack.NewDispatcher());
        if (side.Count > 0) Guard(process);
        foreach (var each in layout.NodeOf(card)) processes[each] = process;
        var cards = layout.NodeOf(card).Select(each => (each, PropsOf(each, process))).ToList();
        void OnFailure(Exception error) => Simulator.Post(() => throw new InvalidOperationException($"A card of {name} failed.", error));
        rack.StartNode(ContextOf(card, process).PropsOf(() => new NodeActor(cards, process.Actors.Add, OnFailure)), process.Dispatcher);
        Simulator.After(JoinTime, Introduce);
    }

    public void Freeze(CardId card)
    {
        if (processes.GetValueOrDefault(card) is not { Dispatcher.IsHeld: false } process) return;
        process.Dispatcher.Hold();
        var freeze = ++process.Freezes;
        Simulator.After(SilenceNoticed, () =>
        {
            if (process.Dispatcher.IsHeld && process.Freezes == freeze) Part(process);
        });
    }

    public void Thaw(CardId card)
    {
        processes.GetValueOrDefault(card)?.Dispatcher.Release();
        Simulator.After(JoinTime, Introduce);
    }

    /// <summary>
    /// What is sent across waits, as it would in TCP. At the healing it arrives, unless the silence was noticed and chance has it
    /// that the connection broke.
    /// </summary>
    public void Partition(IReadOnlySet<CardId> cards)
    {
        (side, var partition) = ([.. cards], ++partitions);
        foreach (var process in processes.Values) Guard(process);
        foreach (var link in delayed.Where(each => !AreApart(each.From, each.To)).GroupBy(each => (each.From, each.To)).ToList())
        {
            if (!link.Key.To.Sees.Contains(link.Key.From) && Simulator.Random.Next(2) == 0) continue;
            foreach (var message in link) message.Deliver();
        }

        delayed.RemoveAll(each => !AreApart(each.From, each.To));
        Simulator.After(JoinTime, Introduce);
        Simulator.After(SilenceNoticed, () =>
        {
            foreach (var process in partition == partitions ? processes.Values : Enumerable.Empty<Process>())
            {
                foreach (var other in process.Sees.Where(other => AreApart(process, other)).ToList()) process.Lose(other);
            }
        });
    }

    public void Dispose()
    {
        foreach (var card in layout.Cards) Kill(card);
    }

    private bool AreApart(Process one, Process other) => side.Contains(one.Card) != side.Contains(other.Card);

    private void Guard(Process to) => to.Dispatcher.Intercept = side.Count == 0 ? null : (dispatcher, deliver) =>
    {
        if (processes.Values.FirstOrDefault(each => each.Dispatcher == dispatcher) is not { } from || !AreApart(from, to)) return false;
        delayed.Add((from, to, deliver));
        return true;
    };

    private CardContext ContextOf(CardId card, Process process) =>
        new(card, Simulator, Simulator.Random, rack.Log, process.Dispatcher.Id,
            (state, epoch) => process.Reports[card] = new(state, epoch));

    private Props PropsOf(CardId card, Process process)
    {
        var context = rack.Probe(name, ContextOf(card, process));
        if (card.Role is CardRole.Mpu)
        {
            var journal = context.PropsOf(() => new MemoryJournalActor(context, journals[card.Slot]));
            var setup = new MpuSetup(() => layout.Cards, journal, startup, saved => startup = saved);
            return context.PropsOf(() => new MpuActor(context, setup));
        }

        var ports = layout.PortsOf(card.Slot).Keys.Order().ToList();
        var platform = host.Open(card.Slot, ports);
        process.Platforms.Add(platform);
        return context.PropsOf(() => new LineCardActor(context, platform, ports));
    }

    /// <summary>Lets every running process see each other one that it does not see yet.</summary>
    private void Introduce()
    {
        var running = processes.Values.Distinct().Where(process => !process.Dispatcher.IsHeld && process.Actors.Count > 0).ToList();
        foreach (var process in running)
        {
            foreach (var other in running.Where(other => other != process && !AreApart(process, other) && !process.Sees.Contains(other)))
            {
                // A card that has come back as a new process is no longer the old one.
                foreach (var old in process.Sees.Where(old => old.Card == other.Card).ToList()) process.Lose(old);
                process.Sees.Add(other);
                foreach (var (card, actor) in other.Actors) process.Tell(new CardSeen(card, actor));
            }
        }
    }

    private void Part(Process gone)
    {
        foreach (var process in processes.Values.Distinct()) process.Lose(gone);
    }

    private sealed class Process(CardId card, VirtualDispatcher dispatcher)
    {
        public CardId Card => card;

        public VirtualDispatcher Dispatcher => dispatcher;

        public Dictionary<CardId, IActorRef> Actors { get; } = [];

        public Dictionary<CardId, CardReport> Reports { get; } = [];

        public List<IPlatform> Platforms { get; } = [];

        public HashSet<Process> Sees { get; } = [];

        public int Freezes { get; set; }

        public void Lose(Process gone)
        {
            if (!Sees.Remove(gone)) return;
            foreach (var lost in gone.Actors.Keys) Tell(new CardLost(lost));
        }

        public void Tell(object message)
        {
            foreach (var actor in Actors.Values) actor.Tell(message, ActorRefs.NoSender);
        }
    }
}
