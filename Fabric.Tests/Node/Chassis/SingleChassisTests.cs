using Fabric.Node.Chassis;

namespace Fabric.Tests.Node.Chassis;

[Collection(ChassisRig.Collection)]
public sealed class SingleChassisTests : IDisposable
{
    private readonly ChassisRig rig = ChassisRig.InMemory(isRedundant: false);

    public void Dispose() => rig.Dispose();

    [Fact]
    public void One_process_holds_every_card_and_keeps_its_state_directory_to_itself()
    {
        var run = rig.Run("--config", ChassisRig.Example);
        Assert.Equal(
            $$"""{"cards":[{"role":"mpu","slot":0,"state":"active","pid":{{run.Id}}},"""
            + $$"""{"role":"line-card","slot":2,"state":"up","pid":{{run.Id}}}]}""",
            rig.Succeed("status", "--json").Trim());

        var manifest = File.ReadAllText(rig.Directory.PathOf("chassis.json"));
        rig.Refuse(1, $"is in use by process {run.Id}", "run", "--redundant");
        rig.Refuse(1, $"is in use by process {run.Id}", "node", "--role", "line-card", "--port", "GigabitEthernet3/0/1=absent");
        Assert.Equal(manifest, File.ReadAllText(rig.Directory.PathOf("chassis.json")));

        Assert.True(Processes.Send(run.Id, Signal.Terminate));
        Assert.Equal(0, run.ExitStatus);
        Assert.Contains("GigabitEthernet1/0/1 has no --port", run.Errors);
        Assert.DoesNotContain("differs", run.Errors);
        Assert.Matches(@"mpu +0 +down +-\nline-card +2 +down +-", rig.Succeed("status"));
    }

    [Fact]
    public void A_node_points_out_a_file_that_differs_from_what_was_typed_and_never_saved()
    {
        var run = rig.Run();
        rig.Cli("system-view", "sysname Typed");
        rig.KillEverything(run);

        var node = rig.Start("node", "--role", "mpu", "--config", ChassisRig.Example);
        rig.Await("the file is pointed out", () => node.Errors.Contains($"{ChassisRig.Example} differs"));
        Assert.Contains("sysname Typed", rig.Cli("display current-configuration", "save force"));
        Assert.Contains("sysname Typed", rig.Directory.Startup);
    }
}
