using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;

namespace Fabric.Tests.Node.Chassis;

[Collection(ChassisRig.Collection)]
public sealed class RedundantChassisTests : IDisposable
{
    private static readonly CardId LineCard = CardId.LineCard(2);

    private readonly ChassisRig rig = ChassisRig.InMemory(isRedundant: true);

    public void Dispose() => rig.Dispose();

    [Fact]
    public void A_command_that_returned_survives_the_death_of_any_process_and_of_all()
    {
        var run = rig.Run("--redundant");
        foreach (var state in new[] { CardState.Active, CardState.Standby, CardState.Up })
        {
            var victim = rig.AwaitReady().First(card => card.State == state);
            rig.Cli("system-view", $"sysname Before{state}");
            ChassisRig.Send(victim, Signal.Kill);
            rig.AwaitReady(cards => cards.All(card => card.ProcessId != victim.ProcessId));
            Assert.Contains($"sysname Before{state}", rig.Cli("display current-configuration"));
        }

        rig.Cli("system-view", "sysname BeforeAll");
        rig.KillEverything(run);
        run = rig.Run("--redundant", "--config", ChassisRig.Example);
        Assert.Contains("sysname BeforeAll", rig.Cli("display current-configuration"));

        rig.Succeed("stop");
        Assert.Equal(0, run.ExitStatus);
        Assert.Contains($"{ChassisRig.Example} differs from the configuration stored in {rig.State}", run.Errors);
        Assert.All(rig.Cards, card => Assert.Equal(new(card.Card, CardState.Down), card));
    }

    [Fact]
    public void A_frozen_card_is_shown_as_out_of_work_and_rejoins_as_the_same_process_when_it_thaws()
    {
        rig.Run("--redundant");
        var processes = rig.AwaitReady().Select(card => card.ProcessId).ToList();
        (CardState, CardState)[] cases =
            [(CardState.Active, CardState.Syncing), (CardState.Standby, CardState.Syncing), (CardState.Up, CardState.Down)];
        foreach (var (state, shown) in cases)
        {
            var frozen = rig.AwaitReady().First(card => card.State == state);
            ChassisRig.Send(frozen, Signal.Stop);
            rig.Await($"{frozen.Card} is {shown}", () => rig[frozen.Card].State == shown);
            rig.Cli("system-view", $"sysname Without{state}");
            ChassisRig.Send(frozen, Signal.Continue);
            rig.AwaitReady();
            Assert.Contains($"sysname Without{state}", rig.Cli("display current-configuration"));
        }

        Assert.Equal(processes, rig.Cards.Select(card => card.ProcessId));
    }

    [Fact]
    public void A_card_that_stalls_while_it_joins_keeps_nobody_out_and_is_not_put_out()
    {
        rig.Start("node", "--role", "line-card", "--slot", "2");
        rig.Await("the line card has founded the cluster", () => rig.Directory.ReportOf(LineCard) is { IsMember: true });
        var slow = rig.Start("node", "--role", "mpu", "--slot", "1");
        rig.Await("the slow MPU begins to join", () => rig.Directory.ReportOf(CardId.Mpu(1))?.Address is not null);
        using (rig.Directory.TakeTurn()) Assert.True(Processes.Send(slow.Id, Signal.Stop));

        rig.Start("node", "--role", "mpu", "--slot", "0");
        rig.Await("the others work", () => rig[CardId.Mpu(0)].State is CardState.Active && rig[LineCard].State is CardState.Up);
        Assert.True(Processes.Send(slow.Id, Signal.Continue));
        Assert.Contains(rig.AwaitReady(), card => card.ProcessId == slow.Id);
    }

    [Fact]
    public void Two_chassis_share_a_host_and_a_node_that_is_led_to_the_wrong_one_is_put_out_alone()
    {
        // The other is a copy with the same id, so the two clusters even have the same name.
        using var other = ChassisRig.InMemory(isRedundant: true);
        File.Copy(rig.Directory.PathOf("chassis.json"), other.Directory.PathOf("chassis.json"), overwrite: true);
        rig.Run("--redundant");
        var processes = rig.AwaitReady().Select(card => card.ProcessId).ToList();
        using (var signpost = new Seat(other.Directory, "mpu-0"))
        {
            signpost.Update(_ => rig.Directory.ReportOf(CardId.Mpu(0))!);
            other.Refuse(1, "line-card-2 was put out of its cluster", "node", "--role", "line-card", "--slot", "2");
        }

        other.Run("--redundant");
        other.Cli("system-view", "sysname Other");
        Assert.Contains("sysname Other", other.Cli("display current-configuration"));
        other.Succeed("stop");
        Assert.Equal(processes, rig.AwaitReady().Select(card => card.ProcessId));
        Assert.Contains("sysname Edge", rig.Cli("display current-configuration"));
    }
}
