namespace Fabric.Tests.Node.Chassis;

[Collection(ChassisRig.Collection)]
public sealed class RefusalTests
{
    [Theory]
    [InlineData("run", 1, "has no configuration yet. Give one with --config.")]
    [InlineData("run --config /nowhere/router.cfg", 1, "/nowhere/router.cfg: no such file.")]
    [InlineData("run --port eth0", 2, "expected a port and a device")]
    [InlineData("run --port g1/0/1=eth0 --port g1/0/2=eth0", 2, "given twice")]
    [InlineData("node --role mpu", 1, "has no configuration yet")]
    [InlineData("node --role mpu --slot 2", 1, "MPUs are in slots 0 and 1")]
    [InlineData("node --role line-card", 1, "a new line card needs a --port")]
    [InlineData("node --role line-card --slot 2 --port g1/0/1=eth0", 1, "is a port of line-card-1")]
    [InlineData("status", 1, "holds no chassis")]
    [InlineData("stop", 1, "holds no chassis")]
    public void A_command_that_cannot_work_says_why_and_makes_nothing(string line, int status, string words)
    {
        using var rig = new ChassisRig();
        rig.Refuse(status, words, line.Split(' '));
        Assert.False(Directory.Exists(rig.State));
    }

    [Theory]
    [InlineData("run")]
    [InlineData("node", "--role", "mpu")]
    public void A_wrong_configuration_is_named_by_file_and_line_and_starts_nothing(params string[] command)
    {
        using var rig = new ChassisRig();
        var file = rig.Write("wrong.cfg", "multicast routing\ninterface GigabitEthernet1/0/1\n igmp version 4\n");
        rig.Refuse(1, $"{file}:3: error:", [.. command, "--config", file]);
        Assert.False(Directory.Exists(rig.State));
    }

    [Theory]
    [InlineData("""{"format":2,"cards":[]}""", "is in format 2, and this release reads format 1. Run a newer release.")]
    [InlineData("""{"format":1,"id":""", "chassis.json is damaged")]
    public void A_state_directory_that_this_release_cannot_read_is_left_untouched(string manifest, string words)
    {
        using var rig = new ChassisRig();
        Directory.CreateDirectory(rig.State);
        var file = rig.Write("state/chassis.json", manifest);
        rig.Refuse(1, words, "run", "--config", ChassisRig.Example);
        rig.Refuse(1, words, "node", "--role", "mpu", "--config", ChassisRig.Example);
        rig.Refuse(1, words, "stop");
        Assert.Equal([file], Directory.GetFileSystemEntries(rig.State));
        Assert.Equal(manifest, File.ReadAllText(file));
    }

    [Fact]
    public void A_file_is_not_taken_for_a_state_directory()
    {
        using var rig = new ChassisRig();
        rig.Write("state", "");
        rig.Refuse(1, "is a file. Give --state a directory.", "run", "--config", ChassisRig.Example);
    }
}
