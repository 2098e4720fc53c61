using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;

namespace Fabric.Node.Simulation;

/// <summary>Runs one simulated process's actors on the simulator's thread. Holding it is SIGSTOP, and for good, SIGKILL.</summary>
internal sealed class VirtualDispatcher : MessageDispatcher
{
    [ThreadStatic]
    private static VirtualDispatcher? running;

    private readonly Simulator simulator;
    private readonly Queue<IRunnable> held = new();

    private VirtualDispatcher(Simulator simulator, MessageDispatcherConfigurator configurator, string id)
        : base(configurator)
    {
        this.simulator = simulator;
        (Id, Throughput, ShutdownTimeout) = (id, 32, TimeSpan.FromHours(1));
    }

    public bool IsHeld { get; private set; }

    /// <summary>Is shown each message from another process, with the way to deliver it, and says whether it has taken it.</summary>
    public Func<VirtualDispatcher, Action, bool>? Intercept { get; set; }

    public static VirtualDispatcher Register(Dispatchers dispatchers, Simulator simulator, string id)
    {
        var configurator = new Source(simulator, dispatchers.DefaultDispatcherConfig, dispatchers.Prerequisites, id);
        dispatchers.RegisterConfigurator(id, configurator);
        return configurator.Only;
    }

    public void Hold() => IsHeld = true;

    public void Release()
    {
        IsHeld = false;
        while (held.TryDequeue(out var work)) ExecuteTask(work);
    }

    public override void Dispatch(ActorCell cell, Envelope envelope)
    {
        if (running is { } from && from != this && Intercept?.Invoke(from, () => base.Dispatch(cell, envelope)) is true) return;
        base.Dispatch(cell, envelope);
    }

    protected override void ExecuteTask(IRunnable run) => simulator.Post(() =>
    {
        if (IsHeld)
        {
            held.Enqueue(run);
            return;
        }

        running = this;
        try
        {
            run.Run();
        }
        finally
        {
            running = null;
        }
    });

    protected override void Shutdown()
    {
    }

    private sealed class Source : MessageDispatcherConfigurator
    {
        public Source(Simulator simulator, Config config, IDispatcherPrerequisites prerequisites, string id)
            : base(config, prerequisites) => Only = new(simulator, this, id);

        public VirtualDispatcher Only { get; }

        public override MessageDispatcher Dispatcher() => Only;
    }
}
