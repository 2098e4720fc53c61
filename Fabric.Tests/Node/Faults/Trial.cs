using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Fabric.Node.Chassis;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Simulation;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Faults;

/// <summary>
/// One run of a scenario in virtual time. A test does harm to R between and during the scenario's changes, and <see cref="Finish"/>
/// mends all, checks the invariants, and compares the end with that of a run in which nothing failed.
/// </summary>
internal sealed partial class Trial : IDisposable
{
    /// <summary>Long enough for what a lost leave or prune has left behind to expire: a membership's 260 s, then a Join's 210 s.</summary>
    private static readonly TimeSpan LongestSettling = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan Look = TimeSpan.FromSeconds(10);
    private static readonly ConcurrentDictionary<Scenario, LabPlan> Plans = [];
    private static readonly ConcurrentDictionary<Scenario, Lazy<string>> Undisturbed = [];

    private readonly Scenario scenario;
    private readonly LabPlan plan;
    private readonly VirtualTestbed testbed;
    private readonly LabRun run;
    private readonly List<string> history = [];
    private readonly Queue<Step> changes;
    private readonly List<Step> unanswered = [];
    private readonly (int Generations, int Sessions) restarts;
    private bool isMended;
    private bool hasHurtLineCard;

    public Trial(Scenario scenario, int seed)
    {
        this.scenario = scenario;
        plan = Plans.GetOrAdd(scenario, _ => TestLab.Plan(
            scenario.Network, [.. scenario.Setup, .. scenario.Changes, .. scenario.Steady.Select(flow => $"intact: {{ {flow} }}")]));
        testbed = VirtualTestbed.Build(plan, new(seed, CaptureDirectory: Environment.GetEnvironmentVariable("FABRIC_FAULT_PCAP")), default);
        run = new(plan.Lab, testbed);
        history.Add($"{scenario.Name}, seed {seed}");
        var failure = LabRunner.RunSteps(plan.Lab with { Steps = [.. plan.Lab.Steps.Take(scenario.Setup.Length)] }, run, default);
        Require(failure is null, failure?.Describe("setup"));
        testbed.Network.Mark();
        restarts = Restarts;

        var shuffled = plan.Lab.Steps.Skip(scenario.Setup.Length).Take(scenario.Changes.Length).ToArray();
        new Random(seed).Shuffle(shuffled);
        changes = new(shuffled);
    }

    public static CardId[] Cards { get; } = [CardId.Mpu(0), CardId.Mpu(1), CardId.LineCard(1), CardId.LineCard(2)];

    public Simulator Simulator => testbed.Network.Clock;

    public int ChangesLeft => changes.Count;

    private IChassis Chassis => testbed.ChassisOf("R");

    private (int Generations, int Sessions) Restarts => (testbed.Network.Restarts.NewGenerations, testbed.Network.Restarts.EndedSessions);

    public CardId[] In(CardState state) => [.. Chassis.Status().Where(card => card.State == state).Select(card => card.Card)];

    public void Wait(double seconds) => testbed.Wait(TimeSpan.FromSeconds(seconds));

    public void Kill(CardId card) => Harm($"kill {card}", card.Role is CardRole.LineCard, () => Chassis.Kill(card));

    public void Start(CardId card) => Harm($"start {card}", false, () => Chassis.Start(card));

    public void Freeze(CardId card) => Harm($"freeze {card}", card.Role is CardRole.LineCard, () => Chassis.Freeze(card));

    public void Thaw(CardId card) => Harm($"thaw {card}", false, () => Chassis.Thaw(card));

    public void Partition(params CardId[] side) => Harm(
        side is [] ? "heal" : $"partition {string.Join(", ", side)}",
        side.Count(card => card.Role is CardRole.LineCard) == 1,
        () => testbed.Partition("R", side.ToHashSet()));

    /// <summary>Makes the scenario's next change. A command that has returned is never given again, so it has to survive.</summary>
    public void Change()
    {
        if (!changes.TryDequeue(out var step)) return;
        Note(step.Text);
        if (step.Run(run) is null) return;
        Note("that was not answered");
        unanswered.Add(step);
    }

    public void Finish()
    {
        var expected = Undisturbed.GetOrAdd(scenario, _ => new(() => EndOfUndisturbedRun(scenario))).Value;
        Mend();
        var (deadline, found) = (testbed.Now + LongestSettling, "");
        while ((found = Observe()) != expected && testbed.Now < deadline) Wait(20);
        Require(found == expected, $"The end differs from the undisturbed run's.\n{Difference(expected, found)}");

        // Stale entries forward until their sweep, and would hide a tree that was never built again.
        Wait(100);
        while ((found = Observe()) != expected && testbed.Now < deadline) Wait(20);
        Require(found == expected, $"The end did not last.\n{Difference(expected, found)}");
        Require(Chassis.Status().IsReady && In(CardState.Active).Length == 1, $"One MPU leads the others: {Chassis.Status().Summary}");

        if (!(hasHurtLineCard && scenario.RestsOnSessions))
        {
            foreach (var check in plan.Lab.Steps.TakeLast(scenario.Steady.Length))
                Require(check.Run(run) is var loss && loss is null, $"An established stream was disturbed: {check.Text}\n{loss?.Found}");
        }

        if (scenario.IsNonStop && !hasHurtLineCard) Require(Restarts == restarts, $"Neighbors saw restarts: {restarts} became {Restarts}.");
    }

    public void Require(bool holds, string otherwise) => Assert.True(holds, holds ? null : $"{string.Join('\n', history)}\n{otherwise}");

    public void Dispose() => testbed.Dispose();

    private static string EndOfUndisturbedRun(Scenario scenario)
    {
        using var trial = new Trial(scenario, seed: 0);
        trial.Mend();
        trial.testbed.Wait(LongestSettling);
        return trial.Observe();
    }

    private static string Difference(string expected, string found)
    {
        var (left, right) = (expected.Split('\n'), found.Split('\n'));
        var same = left.TakeWhile((line, index) => line == right.ElementAtOrDefault(index)).Count();
        string Around(string[] lines) => string.Join('\n', lines.Skip(Math.Max(0, same - 8)).Take(16));
        return $"Expected:\n{Around(left)}\nFound:\n{Around(right)}";
    }

    /// <summary>Uptimes and timers.</summary>
    [GeneratedRegex(@"\d+:\d\d:\d\d|\d+[dhm]\d+[hms](\d+s)?")]
    private static partial Regex Times();

    [GeneratedRegex(@"SPT (?=.*\n.*\n *Upstream interface: MTunnel)")]
    private static partial Regex SptBitOnTunnel();

    private void Mend()
    {
        while (changes.Count > 0) Change();
        Partition();
        foreach (var card in Cards) Chassis.Thaw(card);
        foreach (var card in Cards) Chassis.Start(card);
        isMended = true;
        Require(run.Until(() => Chassis.Status().IsReady, TimeSpan.FromSeconds(30)), $"The cards return: {Chassis.Status().Summary}");
        foreach (var step in unanswered) Require(step.Run(run) is null, $"{step.Text} is accepted");
    }

    /// <summary>How many copies of each stream's packets each host gets, and what R shows.</summary>
    private string Observe()
    {
        var streams = testbed.Network.Read(ledger => ledger.Streams.Select(stream => (Stream: stream, First: stream.Sent)).ToList());
        testbed.Wait(Look);
        var ends = streams.ConvertAll(each => each.Stream.Sent);
        testbed.Wait(testbed.InFlight);
        var traffic = from each in streams.Zip(ends, (each, end) => (each.Stream, each.First, End: end))
                      from host in plan.Lab.Hosts
                      let tally = each.Stream.At(host.Name).Tally(each.First, each.End)
                      where tally.Received > 0
                      select $"{each.Stream} at {host.Name}: {tally.Lost} lost, {tally.Duplicated} duplicated";
        var shown = scenario.Displays.Append("display current-configuration").Select(line => $"{line}\n{run.Type("R", line).Output}");

        // Where the ways to the RP and to the source are two neighbors on one link, the SPTbit depends on history (RFC 7761, 4.2.2).
        shown = shown.Select(text => SptBitOnTunnel().Replace(text, ""));
        return string.Join('\n', traffic.Order(StringComparer.Ordinal).Concat(shown.Select(text => Times().Replace(text, "TIME"))));
    }

    private void Harm(string what, bool hurtsLineCard, Action act)
    {
        if (isMended) return;
        Note(what);
        hasHurtLineCard |= hurtsLineCard;
        act();
    }

    private void Note(string what) => history.Add($"{testbed.Now.TotalSeconds,9:0.000} s  {what}");
}
