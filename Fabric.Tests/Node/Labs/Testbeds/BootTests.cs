using Fabric.Node.Chassis;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Labs.Testbeds;

public class BootTests
{
    [Fact]
    public void A_chassis_that_never_becomes_ready_is_given_up_on_before_the_first_step()
    {
        var plan = TestLab.Plan(TestLab.Router, "wait: 1s");
        using var testbed = VirtualTestbed.Build(plan, new(), default);
        testbed.ChassisOf("R").Kill(CardId.LineCard(2));

        var failure = LabRunner.RunSteps(plan.Lab, new(plan.Lab, testbed), default);

        Assert.Equal((0, "every card is ready within 60 s"), (failure.Number, failure.Mismatch.Expected));
        Assert.Contains("line-card-2 down", failure.Mismatch.Found);
    }

    [Fact]
    public void A_card_that_ends_by_itself_is_reported_with_its_status_and_its_log()
    {
        using var folder = new TemporaryFolder();
        var plan = TestLab.Plan("devices: { R: {} }").Devices[0];
        var layout = plan.Layout(_ => "1", ForwarderKind.Memory);
        var taken = new Seat(StateDirectory.FindOrCreate(folder.Path, layout), $"{CardId.Mpu(0)}");
        using var chassis = ProcessChassis.Launch(folder.Path, layout, plan.Configuration, networkNamespace: null);
        using (taken) Assert.True(SpinWait.SpinUntil(() => chassis.ExitOf(CardId.Mpu(0)) is not null, TimeSpan.FromMinutes(2)));

        var error = Record.Exception(new RunningDevice("R", folder.Path, layout, chassis).ThrowIfACardHasFailed);

        Assert.StartsWith("mpu-0 of R ended with status 1.\nmpu-0: fabric: ", error?.Message);
    }
}
