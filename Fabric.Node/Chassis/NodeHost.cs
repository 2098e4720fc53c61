using System.Security.Cryptography;
using Akka.Actor;
using Akka.Configuration;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Memory;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.CommandLine;
using Fabric.Node.Hosts;
using Fabric.Node.LineCards;
using Fabric.Node.Mpus;
using Fabric.Node.Persistence;
using Fabric.Node.Ssh;
using Fabric.Node.Telemetry;
using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Chassis;

/// <summary>
/// Runs a node in this process: one card of a redundant chassis, or all cards of one that is not. There is no orderly shutdown,
/// since a card must survive SIGKILL anyway: disposing lets go of what the node holds, and the process then exits.
/// </summary>
internal sealed class NodeHost : IDisposable
{
    private readonly StateDirectory directory;
    private readonly ChassisLayout layout;
    private readonly Roster? roster;
    private readonly Dictionary<CardId, Seat> seats = [];
    private readonly Stack<IDisposable> held = new();
    private readonly TaskCompletionSource failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource removal = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TimeProvider clock;
    private IFabricLink? link;

    private NodeHost(StateDirectory directory, Roster? roster) =>
        (this.directory, layout, this.roster, clock) = (directory, directory.Layout, roster, new ChassisClock(directory));

    /// <summary>Returns when cancelled or taken out of the chassis file, and throws if the node fails.</summary>
    public static async Task RunAsync(StateDirectory directory, CardId card, CancellationToken stop, Roster? roster = null)
    {
        using var host = new NodeHost(directory, roster);
        var system = host.Start(host.layout.NodeOf(card));
        var ended = await Task.WhenAny(host.failure.Task, host.removal.Task, system.WhenTerminated, Task.Delay(Timeout.Infinite, stop));
        if (stop.IsCancellationRequested) return;
        if (ended == host.removal.Task)
        {
            await host.LeaveAsync(system, card);
            return;
        }

        await ended;
        throw new RefusedException($"{card} was put out of its cluster. Start it again.");
    }

    public void Dispose()
    {
        while (held.TryPop(out var each)) each.Dispose();
    }

    /// <summary>A card that is no longer of the chassis must not go on forwarding by its last orders.</summary>
    private async Task LeaveAsync(ActorSystem system, CardId card)
    {
        await system.Terminate();
        Dispose();
        if (card.Role is CardRole.LineCard) ChassisEnd.RemoveFromKernel(directory, [card.Slot]);
        using var turn = directory.TakeTurn();
        var left = directory.Layout;
        directory.SetLayout(left with { Ports = left.Ports.Where(port => CardId.LineCard(port.Key.Slot ?? 0) != card).ToDictionary() });
        await Console.Error.WriteLineAsync($"fabric: {card} is no longer in the chassis file, and has ended.");
    }

    private T Hold<T>(T resource)
        where T : IDisposable
    {
        lock (held) held.Push(resource);
        return resource;
    }

    private ActorSystem Start(IReadOnlyList<CardId> ids)
    {
        RollingUpgrade.RefuseOtherRelease(directory);
        if (roster is null) RefuseIfApart();
        if (roster is null && layout.IsRedundant) LoopbackDevice.EnsureUp();
        foreach (var id in ids) seats[id] = Hold(new Seat(directory, id.ToString()));
        var platforms = ids.Where(id => id.Role is CardRole.LineCard).ToDictionary(id => id, id => Hold(OpenPlatform(id.Slot)));
        var export = Hold(new Export(directory.Id, ids[0], clock));
        var log = export.Log;

        Config config = ActorSystems.Quiet;
        if (layout.IsRedundant) config = ClusterSettings.For(ids[0]).WithFallback(config);
        if (Export.IsVerbose) config = ConfigurationFactory.ParseString("akka.loglevel = INFO").WithFallback(config);
        var system = CreateSystem(config, ids[0], log);
        if (Export.IsVerbose) system.ActorOf(Props.Create(() => new AkkaLogActor(log)));

        var contexts = ids.ToDictionary(id => id, id => ContextOf(id, log) with { Tracer = export.Tracer, Gauges = export.Gauges });
        var cards = ids.Select(id => (id, id.Role is CardRole.Mpu ? Mpu(contexts[id]) : LineCard(contexts[id], platforms[id]))).ToList();

        // Only a card that has proved itself learns this name, and without it no actor of this node can be addressed.
        var secretName = RandomNumberGenerator.GetHexString(32);
        void Started(CardId id, IActorRef root) => OnStarted(system, contexts[id], root);
        system.ActorOf(contexts[ids[0]].PropsOf(() => new NodeActor(cards, Started, OnFailure)), secretName);
        return system;
    }

    private ActorSystem CreateSystem(Config config, CardId card, ILogger log)
    {
        var name = $"fabric-{directory.Id}";
        if (roster is null) return ActorSystem.Create(name, config);
        var refusals = new Refusals(card, log, clock);
        if (!Export.IsVerbose) config = ConfigurationFactory.ParseString("akka.loglevel = WARNING").WithFallback(config);
        var system = ActorSystem.Create(name, Transport.For(roster, card, config, refusals.Tell));
        system.ActorOf(Props.Create(() => new HandshakeLogActor(refusals)));
        return system;
    }

    private void OnCardsChanged(CardId card, ChassisFile file)
    {
        List<CardId> cards = [.. file.Cards.Keys];
        if (file.Linked is { } linked) link?.SetCards(linked);
        try
        {
            directory.List(cards);
        }
        finally
        {
            if (!cards.Contains(card)) removal.TrySetResult();
        }
    }

    /// <summary>Each network namespace has its own loopback, so cards in two would never meet.</summary>
    private void RefuseIfApart()
    {
        foreach (var card in layout.Cards)
        {
            if (directory.ReportOf(card) is { Namespace: { } space, ProcessId: var process } && space != Namespaces.Own)
                throw new RefusedException($"{card} (process {process}) is in another network namespace. Start every card in the same.");
        }
    }

    private CardContext ContextOf(CardId id, ILogger log) => new(
        id, clock, Random.Shared, log, "akka.actor.default-dispatcher",
        (state, epoch) => seats[id].Update(was => was with { State = state, Epoch = epoch }))
    {
        BulkDispatcher = ActorSystems.Bulk,
        EntryDispatcher = ActorSystems.Entries,
        ProcessId = Environment.ProcessId,
        Traps = new(clock),
    };

    private IPlatform OpenPlatform(int slot)
    {
        var ports = layout.PortsOf(slot);
        if (layout.Forwarder is ForwarderKind.Kernel)
        {
            var kernel = LinuxPlatform.Open(directory.Id, slot, ports, clock, roster?.File.Linked);
            link = kernel.FabricLink;
            return kernel;
        }

        var numbers = ports.ToDictionary(port => port.Key, port => int.Parse(port.Value, null));
        return SocketPlatform.Open(directory.PathOf("wires"), slot, numbers, clock);
    }

    private Props LineCard(CardContext card, IPlatform platform) =>
        card.PropsOf(() => new LineCardActor(card, platform, [.. layout.PortsOf(card.Id.Slot).Keys]));

    private Props Mpu(CardContext card)
    {
        JournalDatabase database = PostgresJournal.Configured() is { } secret
            ? new PostgresJournal(secret, $"{directory.Id}-{card.Id}")
            : new SqliteJournal(directory.PathOf($"{card.Id}.db"), $"{directory.Id}-{card.Id}");
        var journal = card.PropsOf(() => new JournalKeeperActor(card, database));
        var startup = directory.Startup ?? throw StateDirectory.Unconfigured(directory.Path);
        var setup = new MpuSetup(() => directory.Layout.Cards, journal, startup, directory.SetStartup)
        {
            Copy = new(directory.PathOf($"{card.Id}.running")),
            ServeSsh = Hold(new SshServer(card, directory.Path)).Serve,
            Rehearses = true,
        };
        if (roster is not null) setup = setup with { Cards = () => [.. roster.File.Cards.Keys], IsAcrossHosts = true };
        if (roster?.File.Linked is not null) setup = setup with { WhyNot = FabricLinkRules.WhyNot };
        return card.PropsOf(() => new MpuActor(card, setup));
    }

    private void OnStarted(ActorSystem system, CardContext card, IActorRef root)
    {
        void Changed() => OnCardsChanged(card.Id, roster.File);
        var refusals = new Refusals(card.Id, card.Log, clock);
        if (roster is not null)
            system.ActorOf(card.PropsOf(() => new BeaconActor(card, roster, seats[card.Id], root, refusals, Changed)), BackplaneActor.Name);
        else if (layout.IsRedundant)
            system.ActorOf(card.PropsOf(() => new BackplaneActor(card, directory, seats[card.Id], root)), BackplaneActor.Name);
        if (layout.IsRedundant) ServiceManager.Watch(root, () => directory.ReportOf(card.Id)?.State, card.Time);
        if (card.Id.Role is not CardRole.Mpu) return;
        Hold(new ConsoleServer(ConsoleServer.PathIn(directory.Path, card.Id.Slot), call => root.Tell(call, ActorRefs.NoSender)));
    }

    private void OnFailure(Exception error) =>
        failure.TrySetException(error is ActorInitializationException { InnerException: { } cause } ? cause : error);
}
