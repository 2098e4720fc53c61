using System.Collections.Concurrent;
using Fabric.Protocols.Chassis;

namespace Fabric.Tests.Node.Faults;

/// <summary>FABRIC_FAULT_SEEDS sets how many seeds run, and FABRIC_FAULT_SEED the first.</summary>
public class RandomFaultTests
{
    private const int SeedsByDefault = 200;

    [Fact]
    public void Kills_freezes_and_partitions_at_random_points_leave_the_state_of_an_undisturbed_run()
    {
        var (first, count) = (Setting("FABRIC_FAULT_SEED", 1), Setting("FABRIC_FAULT_SEEDS", SeedsByDefault));
        var failures = new ConcurrentDictionary<int, string>();

        Parallel.For(first, first + count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            if (Record.Exception(() => Run(seed)) is { } failure)
                failures[seed] = failure is Xunit.Sdk.XunitException ? failure.Message : $"{failure}";
        });

        var seeds = failures.Keys.Order().ToList();
        Assert.True(seeds is [], $"Of {count} seeds, these failed: {string.Join(' ', seeds)}\n\n"
            + string.Join("\n\n", seeds.Take(Setting("FABRIC_FAULT_SHOWN", 3)).Select(seed => failures[seed])));
    }

    [Theory]
    [InlineData(985, "a line card that starts again while the MPU is relearning prunes nothing")]
    [InlineData(1643, "an SPTbit that RFC 7761 leaves to history is no difference")]
    public void A_seed_that_once_failed_passes(int seed, string because) =>
        Assert.True(Record.Exception(() => Run(seed)) is var failure && failure is null, $"{because}\n{failure?.Message}");

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, null) : otherwise;

    private static void Run(int seed)
    {
        using var trial = new Trial(Scenario.All[seed % Scenario.All.Count], seed);
        var random = new Random(seed);

        // Half the runs leave the line cards alone, since more is promised then.
        var victims = random.Next(2) == 0 ? Trial.Cards : Trial.Cards[..2];
        var faults = random.Next(1, 6);
        while (trial.ChangesLeft > 0)
        {
            if (random.Next(trial.ChangesLeft) < faults)
            {
                faults--;
                var (harm, mend) = Draw(trial, random, victims);
                var outage = Spread(random, 0.001, 20);

                // Counted in actors' turns, so that it comes in the middle of what the change sets off.
                trial.Simulator.AfterTurns((int)Spread(random, 1, 300), () =>
                {
                    harm();
                    trial.Simulator.After(TimeSpan.FromSeconds(outage), mend);
                });
            }

            trial.Change();
            trial.Wait(Spread(random, 0.001, 8));
        }

        trial.Wait(Spread(random, 0.1, 20));
        trial.Finish();
    }

    private static (Action Harm, Action Mend) Draw(Trial trial, Random random, CardId[] victims)
    {
        CardId[] cards = random.Next(3) == 0 ? [.. random.GetItems(victims, 3).Distinct()] : random.GetItems(victims, 1);
        return random.Next(3) switch
        {
            0 => (() => Array.ForEach(cards, trial.Kill), () => Array.ForEach(cards, trial.Start)),
            1 => (() => Array.ForEach(cards, trial.Freeze), () => Array.ForEach(cards, trial.Thaw)),
            _ => (() => trial.Partition(cards), () => trial.Partition()),
        };
    }

    /// <summary>Each order of magnitude is as likely as any other.</summary>
    private static double Spread(Random random, double least, double most) => least * Math.Pow(most / least, random.NextDouble());
}
