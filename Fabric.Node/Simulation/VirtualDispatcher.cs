using Akka.Configuration;
using Akka.Dispatch;

namespace Fabric.Node.Simulation;

/// <summary>Runs one simulated process's actors on the simulator's thread. Holding it is SIGSTOP, and for good, SIGKILL.</summary>
internal sealed class VirtualDispatcher : MessageDispatcher
{
    private readonly Simulator simulator;
    private readonly Queue<IRunnable> held = new();

    private VirtualDispatcher(Simulator simulator, MessageDispatcherConfigurator configurator, string id)
        : base(configurator)
    {
        this.simulator = simulator;
        (Id, Throughput, ShutdownTimeout) = (id, 32, TimeSpan.FromHours(1));
    }

    public bool IsHeld { get; private set; }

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

    protected override void ExecuteTask(IRunnable run) => simulator.Post(() =>
    {
        if (IsHeld) held.Enqueue(run);
        else run.Run();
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
