using Fabric.Node.Chassis;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Drills;

/// <summary>The failover drill: a lab's steps, run one at a time, with a stopwatch between them.</summary>
internal sealed class Drill
{
    private const int Rate = 1_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(2);
    private static readonly PerFamily<Address> Watched = new(Address.Parse("232.0.2.1"), Address.Parse("ff3e::8000:1"));
    private static readonly PerFamily<Address> JoinedLate = new(Address.Parse("232.0.2.2"), Address.Parse("ff3e::8000:2"));

    private readonly LabRun run;
    private readonly TextWriter progress;
    private readonly string device;
    private readonly IChassis chassis;
    private readonly LabHost source;
    private readonly LabHost receiver;
    private readonly DrillReport report = new();

    public Drill(Lab lab, ITestbed testbed, TextWriter progress)
    {
        (run, this.progress, device) = (new(lab, testbed), progress, lab.Devices[0].Name);
        (chassis, source, receiver) = (testbed.ChassisOf(device), lab.Hosts[0], lab.Hosts[1]);
    }

    private TimeSpan Now => run.Testbed.Now;

    public static LabPlan Plan()
    {
        using var file = new StreamReader(typeof(Drill).Assembly.GetManifestResourceStream("drill.yml")!);
        return LabPlan.Of(LabFile.Read("drill.yml", file.ReadToEnd()));
    }

    /// <summary>Runs in the kernel, unless there is a reason why it cannot.</summary>
    public static DrillReport Run(string? whyNotKernel, TextWriter progress, CancellationToken cancel)
    {
        progress.WriteLine(whyNotKernel is null
            ? "Using network namespaces, Linux hosts and the eBPF forwarder."
            : $"Not using the kernel. {whyNotKernel}\nUsing the same processes with the in-memory forwarder and simulated hosts.");
        progress.WriteLine("Starting two MPUs and two line cards...");
        var plan = Plan();
        using ITestbed testbed = whyNotKernel is null ? LinuxTestbed.Build(plan, new(), cancel) : SocketTestbed.Build(plan, new(), cancel);
        return new Drill(plan.Lab, testbed, progress).Run();
    }

    public DrillReport Run()
    {
        report.Stop = Prepare();
        if (report.Stop is not null) return report;

        report.Stop = FailOver();
        progress.WriteLine("Counting packets, and cleaning up...");
        foreach (var flow in Flows(Watched))
            report.Channels.AddRange(IntactCheck.Count(run, flow).Select(count => (count.Stream.Channel, count.Tally)));
        run.Testbed.Wait(TimeSpan.Zero);
        return report;
    }

    private Mismatch? Prepare()
    {
        if (run.AwaitDevices() is { } notReady) return notReady;
        Note(Now, $"ready: {string.Join(", ", chassis.Status().Select(Describe))}");

        progress.WriteLine($"Joining an IPv4 and an IPv6 channel, each of {Rate:N0} packets/s...");
        foreach (var flow in Flows(Watched).Concat(Flows(JoinedLate))) run.Network.Send(source, flow.Groups, new(Rate, Size: 64, Ttl: 64));
        Join(Watched);
        if (AwaitFlowing(Watched) is { } notFlowing) return notFlowing;
        Note(Now, "both channels flow; counting from here");
        run.Network.Mark();
        run.Testbed.Wait(TimeSpan.FromSeconds(1));
        return null;
    }

    private Mismatch? FailOver()
    {
        var victim = chassis.Status().FirstOrDefault(card => card.State is CardState.Active);
        if (victim is null) return new("an MPU is active", run.Describe(device));
        if (Late().Exists(late => late.FirstHeard is not null)) return new("a channel that nobody has joined is not forwarded", "it is");

        progress.WriteLine($"Killing the active MPU, {victim.Card}, and joining two more channels...");
        var killed = Now;
        chassis.Kill(victim.Card);
        var joined = Now;
        Join(JoinedLate);
        Note(killed, $"SIGKILL to {Describe(victim)}");
        Note(joined, "the receiver joins a new channel of each family");

        CardStatus? heir = null;
        if (!run.Until(() => (heir = chassis.Status().FirstOrDefault(IsHeir)) is not null, Patience, Glance))
            return Unmet("the standby takes over");
        report.Switchover = Now - killed;
        Note(killed + report.Switchover.Value, $"{heir!.Card} is active");

        if (AwaitFlowing(JoinedLate) is { } notServed) return notServed;
        var served = run.Network.Read(_ => Late().Max(reception => reception.FirstHeard!.Value));
        report.JoinServed = served - joined;
        Note(served, "both new channels have arrived");

        progress.WriteLine($"Starting {victim.Card} again...");
        Note(Now, $"{victim.Card} is started again");
        chassis.Start(victim.Card);
        if (!run.Until(() => chassis.Status() is { IsReady: true } cards && cards.Any(IsHeir), Patience))
            return Unmet($"{victim.Card} returns as standby");
        Note(Now, $"{victim.Card} is standby, and in step");
        run.Testbed.Wait(TimeSpan.FromSeconds(2));
        return null;

        bool IsHeir(CardStatus card) => card.State is CardState.Active && card.Card != victim.Card;
    }

    private static string Describe(CardStatus card) => card.ProcessId is { } id ? $"{card.Card} (pid {id})" : $"{card.Card}";

    private Mismatch Unmet(string expected) => new($"{expected} within {Patience.TotalSeconds} s", run.Describe(device));

    private IEnumerable<Flow> Flows(PerFamily<Address> groups) =>
        Families.Both.Select(family => new Flow(receiver.Name, new(groups[family], 1), source.Name));

    private List<Reception> Late() => [.. Flows(JoinedLate).SelectMany(flow => flow.Receptions(run.Network))];

    private void Join(PerFamily<Address> groups)
    {
        foreach (var family in Families.Both)
            run.Network.Join(receiver, new(groups[family], 1), new(IsExclude: false, [source.SourceAddress(family)]));
    }

    private Mismatch? AwaitFlowing(PerFamily<Address> groups) => Flows(groups)
        .Select(flow => new FlowingCheck(flow, TimeSpan.FromSeconds(10)).Run(run))
        .FirstOrDefault(mismatch => mismatch is not null);

    private void Note(TimeSpan at, string what) => report.Timeline.Add((at, what));
}
