using System.Diagnostics;
using Fabric.Dataplane.Hosting;
using Fabric.Node.Chassis;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Drills;

/// <summary>The failover drill: a lab's steps set up the traffic, and then each round does a fault to one chassis and mends it.</summary>
internal sealed class Drill
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>A report that no line card heard comes again only after a general query and its response time.</summary>
    private static readonly TimeSpan QueryPatience = TimeSpan.FromSeconds(140);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(2);

    private readonly Lab lab;
    private readonly DrillOptions options;
    private readonly LabRun run;
    private readonly TextWriter progress;
    private readonly string device;
    private readonly IChassis chassis;
    private readonly Random random;
    private readonly DrillReport report;

    public Drill(LabPlan plan, DrillOptions options, ITestbed testbed, TextWriter progress)
    {
        (lab, this.options, run, this.progress) = (plan.Lab, options, new(plan.Lab, testbed), progress);
        (device, random) = (options.DeviceIn(plan).Name, new(options.Seed));
        chassis = testbed.ChassisOf(device);
        report = new(lab.Name, device, testbed switch { LinuxTestbed => "kernel", SocketTestbed => "processes", _ => "virtual" }, options);
    }

    private TimeSpan Now => run.Testbed.Now;

    /// <summary>The lab that is drilled unless another is given.</summary>
    public static LabPlan Plan()
    {
        using var file = new StreamReader(typeof(Drill).Assembly.GetManifestResourceStream("drill.yml")!);
        return LabPlan.Of(LabFile.Read("drill.yml", file.ReadToEnd()));
    }

    /// <summary>
    /// Runs in the kernel, unless there is a reason why it cannot. Without it, a line card's table would die with its process and
    /// no connection could be cut, so those faults, and labs that may need more than routed ports, run in virtual time.
    /// </summary>
    public static DrillReport Run(LabPlan? given, DrillOptions options, string? whyNotKernel, TextWriter progress, CancellationToken cancel)
    {
        var (plan, how) = (given ?? Plan(), new LabOptions(options.Seed));
        options.DeviceIn(plan);
        var isVirtual = options.IsVirtual || (whyNotKernel is not null && (given is not null || !options.OnlySignalsMpus));
        if (whyNotKernel is not null && !options.IsVirtual) progress.WriteLine($"Not using the kernel. {whyNotKernel}");
        progress.WriteLine(isVirtual ? "Using virtual time: the times are a model's, and no measurement."
            : whyNotKernel is null ? "Using network namespaces, Linux hosts and the eBPF forwarder."
            : "Using the same processes with the in-memory forwarder and simulated hosts.");
        progress.WriteLine(given is null ? "Starting two MPUs and two line cards..." : $"Running the steps of {plan.Lab.Name}...");
        using ITestbed testbed = isVirtual ? VirtualTestbed.Build(plan, how, cancel)
            : whyNotKernel is null ? LinuxTestbed.Build(plan, how, cancel)
            : SocketTestbed.Build(plan, how, cancel);
        return new Drill(plan, options, testbed, progress).Run(cancel);
    }

    public DrillReport Run(CancellationToken cancel)
    {
        try
        {
            report.Stop = Prepare(cancel) ?? RunRounds();
        }
        catch (PlatformException failure)
        {
            // A pipeline needs its report most when a card has crashed.
            cancel.ThrowIfCancellationRequested();
            report.Stop = new("the lab runs on", failure.Message);
        }

        return report;
    }

    private static string Describe(CardStatus card) => card.ProcessId is { } id ? $"{card.Card} (pid {id})" : $"{card.Card}";

    private static (string Doing, string Done, string Mending, string Mended) WordsFor(Fault fault) => fault switch
    {
        Fault.Kill => ("Killing", "SIGKILL to", "Starting", "started"),
        Fault.Freeze => ("Freezing", "SIGSTOP to", "Thawing", "SIGCONT to"),
        _ => ("Cutting off", "cut off", "Connecting", "connected"),
    };

    private static long ResidentBytes(int id)
    {
        using var process = Process.GetProcessById(id);
        return process.WorkingSet64;
    }

    private Mismatch? Prepare(CancellationToken cancel)
    {
        if (LabRunner.RunSteps(lab, run, cancel) is { } failure)
        {
            var step = failure.Step is { } failed ? $"{lab.File}:{failed.Line}: " : "";
            return failure.Mismatch with { Expected = step + failure.Mismatch.Expected };
        }

        if (!run.Until(() => chassis.Status().IsReady, Patience)) return Unmet("every card is at work after the lab's steps");
        Note(Now, $"ready: {string.Join(", ", chassis.Status().Select(Describe))}");
        return null;
    }

    private Mismatch? RunRounds()
    {
        var audience = new Audience(lab, run);
        if (audience.Viewers is []) return new("the lab's steps leave a stream flowing to a host that has joined it", "none flows");
        Note(Now, $"{audience.Viewers.Count} {(audience.Viewers is [_] ? "stream flows" : "streams flow")}; counting from here");
        var (generations, sessions) = (run.Network.Restarts.NewGenerations, run.Network.Restarts.EndedSessions);
        var joins = new LateJoins(run, audience);
        joins.Rehearse(TimeSpan.FromSeconds(10));

        Mismatch? stop = null;
        while (stop is null && report.Rounds.Count < options.Rounds) stop = RunRound(joins);

        progress.WriteLine("Counting packets, and cleaning up...");
        report.Channels.AddRange(audience.Close());
        report.Traffic.AddRange(audience.Samples());
        foreach (var (index, round) in report.Rounds.Index())
        {
            var until = report.Rounds.ElementAtOrDefault(index + 1)?.At ?? TimeSpan.MaxValue;
            round.Tally = audience.Between(index == 0 ? TimeSpan.Zero : round.At, until);
        }

        report.NeighborRestarts = run.Network.Restarts.NewGenerations - generations;
        report.SessionResets = run.Network.Restarts.EndedSessions - sessions;
        run.Testbed.Wait(TimeSpan.Zero);
        return stop;
    }

    private Mismatch? RunRound(LateJoins joins)
    {
        joins.Send();
        run.Testbed.Wait(TimeSpan.FromSeconds(1 + random.NextDouble()));
        if (!run.Until(() => chassis.Status().IsReady, Patience)) return Unmet("every card is at work");
        var cards = chassis.Status();
        var active = cards.First(card => card.State is CardState.Active).Card;
        var fault = options.Fault ?? random.GetItems(Enum.GetValues<Fault>(), 1)[0];
        List<CardId> victims = options.Card is { } name ? [.. name.Among(cards)] : [cards[random.Next(cards.Count)].Card];
        var (names, words) = (string.Join(", ", victims), WordsFor(fault));

        var count = options.Rounds > 1 ? $"Round {report.Rounds.Count + 1} of {options.Rounds}. " : "";
        progress.WriteLine($"{count}{words.Doing} {(victims is [var only] && only == active ? "the active MPU, " : "")}{names}...");
        var round = new Round(report.Rounds.Count + 1, fault, victims, Now);
        report.Rounds.Add(round);
        Apply(fault, victims, chassis.BeginKill, chassis.Freeze, side: victims);
        var described = string.Join(", ", cards.Where(card => victims.Contains(card.Card)).Select(Describe));
        Note(round.At, $"{words.Done} {described}");
        if (joins.Join()) Note(Now, "new channels are joined");

        if (victims is [{ Role: CardRole.Mpu } victim])
        {
            if (victim == active && !AwaitHeir(round, active)) return Unmet("the standby takes over");
            if (!run.Until(() => !joins.IsWaiting, Patience)) return Unmet("a new join is served");
        }

        run.Testbed.Wait(round.At + options.Hold - Now);
        progress.WriteLine($"{words.Mending} {names}...");
        if (fault is Fault.Kill) victims.ForEach(chassis.Kill);
        var mended = Now;
        Note(mended, $"{words.Mended} {names}");
        Apply(fault, victims, chassis.Start, chassis.Thaw, side: []);
        if (!run.Until(() => chassis.Status().IsReady, Patience)) return Unmet("every card is at work again");
        round.Recovery = Now - mended;
        Note(Now, "every card is at work, and the standby in step");

        if (!run.Until(() => !joins.IsWaiting, QueryPatience)) return Unmet("a new join is served", QueryPatience);
        round.JoinServed = joins.Served - round.At;
        if (joins.Served is { } served) Note(served, "the new channels have arrived");
        joins.Leave();
        run.Testbed.Wait(TimeSpan.FromSeconds(2));
        round.JournalBytes = run.Testbed.JournalBytes(device);
        foreach (var card in chassis.Status().Where(card => card.ProcessId is not null))
            round.MemoryBytes[$"{card.Card}"] = ResidentBytes(card.ProcessId!.Value);
        return null;
    }

    private void Apply(Fault fault, List<CardId> victims, Action<CardId> ofKill, Action<CardId> ofFreeze, List<CardId> side)
    {
        if (fault is Fault.Partition) run.Testbed.Partition(device, side.ToHashSet());
        else victims.ForEach(fault is Fault.Kill ? ofKill : ofFreeze);
    }

    private bool AwaitHeir(Round round, CardId last)
    {
        CardStatus? heir = null;
        bool IsHeir(CardStatus card) => card.State is CardState.Active && card.Card != last;
        if (!run.Until(() => (heir = chassis.Status().FirstOrDefault(IsHeir)) is not null, Patience, Glance)) return false;
        round.Switchover = Now - round.At;
        Note(round.At + round.Switchover.Value, $"{heir!.Card} is active");
        return true;
    }

    private Mismatch Unmet(string expected, TimeSpan? within = null) =>
        new($"{expected} within {(within ?? Patience).TotalSeconds} s", run.Describe(device));

    private void Note(TimeSpan at, string what) => report.Note(at, what);
}
