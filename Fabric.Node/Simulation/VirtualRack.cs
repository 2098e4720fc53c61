using Akka.Actor;
using Fabric.Dataplane.Memory;
using Fabric.Node.Actors;
using Fabric.Node.Chassis;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Commands;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Simulation;

/// <summary>The one actor system in which all chassis of a lab run, in virtual time.</summary>
internal sealed class VirtualRack : IDisposable
{
    private readonly ActorSystem system = ActorSystem.Create("lab", ActorSystems.Quiet);
    private readonly IActorRef root;
    private readonly List<VirtualChassis> chassis = [];
    private readonly List<(IActorRef Actor, VirtualDispatcher Dispatcher)> nodes = [];
    private int dispatchers;

    public VirtualRack(Simulator simulator)
    {
        Simulator = simulator;
        root = system.ActorOf(Props.Create(() => new Root()), "rack");
    }

    public Simulator Simulator { get; }

    /// <summary>Where the cards log. Unless it is set, only their errors are shown, on standard error.</summary>
    public ILogger Log { get; init; } = new ErrorLog();

    public Probe Probe { get; init; } = (_, card) => card;

    /// <summary>Starts a chassis with the ports that the host has. Its cards boot as the simulator runs.</summary>
    public VirtualChassis Add(string name, bool redundant, MemoryHost host, Configuration configuration)
    {
        chassis.Add(new(this, name, redundant, host, configuration));
        return chassis[^1];
    }

    public void Dispose()
    {
        foreach (var each in chassis) each.Dispose();
        foreach (var (actor, dispatcher) in nodes)
        {
            system.Stop(actor);
            dispatcher.Release();
        }

        Simulator.RunFor(TimeSpan.Zero);
        system.Dispose();
    }

    public VirtualDispatcher NewDispatcher() => VirtualDispatcher.Register(system.Dispatchers, Simulator, $"virtual-{++dispatchers}");

    /// <summary>The root runs on a real thread, and touches the simulator only while this thread waits for it.</summary>
    public IActorRef StartNode(Props props, VirtualDispatcher dispatcher)
    {
        var actor = root.Ask<IActorRef>(props).GetAwaiter().GetResult();
        nodes.Add((actor, dispatcher));
        return actor;
    }

    private sealed class Root : UntypedActor
    {
        protected override void OnReceive(object message) => Sender.Tell(Context.ActorOf((Props)message));
    }

    private sealed class ErrorLog : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Console.Error.WriteLine($"{formatter(state, exception)}\n{exception}");
    }
}
