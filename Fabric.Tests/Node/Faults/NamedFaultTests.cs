using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Faults;

/// <summary>Each ends in <see cref="Trial.Finish"/>, which checks the invariants.</summary>
public class NamedFaultTests
{
    private static readonly Scenario Sparse = Scenario.All.First(scenario => scenario.Name is "campus, Sparse, IPv6, NSR");

    /// <summary>A bit for each of the two MPUs and the first line card. The second line card is always on the other side.</summary>
    public static TheoryData<int> Sides => [.. Enumerable.Range(1, 7)];

    [Theory]
    [MemberData(nameof(Sides))]
    public void Every_partition_has_an_active_MPU_where_it_can_and_heals(int bits)
    {
        using var trial = new Trial(Sparse, seed: bits);
        CardId[] side = [.. Trial.Cards.Where((_, index) => (bits >> index & 1) == 1)];
        var (active, standby) = (trial.In(CardState.Active)[0], trial.In(CardState.Standby)[0]);
        bool AreTogether(CardId one, CardId other) => side.Contains(one) == side.Contains(other);
        var hasWitness = !AreTogether(active, standby) && Trial.Cards[2..].Any(card => AreTogether(card, standby));

        trial.Partition(side);
        trial.Wait(5);

        Assert.Equal([hasWitness ? standby : active], trial.In(CardState.Active));
        while (trial.ChangesLeft > 0) trial.Change();
        trial.Wait(15);
        trial.Finish();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Either_MPU_may_die_at_any_point_of_the_first_sync(bool killsActive)
    {
        var points = 0;
        for (var isSyncing = true; isSyncing; points++)
        {
            using var trial = new Trial(Sparse, seed: 1);
            var (active, standby) = (trial.In(CardState.Active)[0], trial.In(CardState.Standby)[0]);
            trial.Kill(standby);
            while (trial.ChangesLeft > 0) trial.Change();
            trial.Wait(1);
            trial.Start(standby);

            // The cards meet 100 ms after a start, and the copy then takes no time.
            trial.Wait(0.0999);
            trial.Simulator.AfterTurns(1 + 3 * points, () =>
            {
                isSyncing = trial.In(CardState.Standby) is [];
                trial.Kill(killsActive ? active : standby);
            });
            trial.Wait(10);
            Assert.Equal([killsActive ? standby : active], trial.In(CardState.Active));
            trial.Finish();
        }

        Assert.True(points > 2, "No kill came during the sync.");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Both_MPUs_may_die_at_once_and_either_return_first(int first)
    {
        using var trial = new Trial(Sparse, seed: 1);
        while (trial.ChangesLeft > 4) trial.Change();

        trial.Kill(CardId.Mpu(0));
        trial.Kill(CardId.Mpu(1));
        while (trial.ChangesLeft > 0) trial.Change();
        trial.Wait(60);
        trial.Start(CardId.Mpu(first));
        trial.Wait(10);

        Assert.Equal([CardId.Mpu(first)], trial.In(CardState.Active));
        trial.Finish();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_steward_that_wakes_to_a_new_configuration_does_not_keep_the_snooping(int slot)
    {
        using var trial = new Trial(Sparse, seed: 1);

        trial.Freeze(CardId.LineCard(slot));
        trial.Wait(6);
        while (trial.ChangesLeft > 0) trial.Change();
        trial.Thaw(CardId.LineCard(slot));

        trial.Finish();
    }

    [Theory]
    [InlineData("partition: { device: R, cards: [] }", "at least one card")]
    [InlineData("partition: { device: R, cards: [fan] }", "active-mpu, standby-mpu")]
    [InlineData("partition: { device: R, cards: [slot 7] }", "no line card in slot 7")]
    public void A_partition_of_cards_that_are_not_there_is_refused(string step, string cause) =>
        Assert.Contains(cause, Assert.Throws<Fabric.Node.Labs.LabException>(() => TestLab.Plan(TestLab.Router, step)).Message);

    [NeedsFact(Needs.Namespaces)]
    public void Real_processes_that_are_parted_elect_two_MPUs_and_then_one()
    {
        using var output = new StringWriter();
        var suite = new Fabric.Node.Labs.LabSuite(new(OnLinux: true), output, output);
        Assert.True(suite.Run([Repository.PathOf("deploy", "labs", "partition.yml")], default), output.ToString());
    }
}
