using Fabric.Node.Backplane;
using Fabric.Node.Mpus;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Mpus;

public class HandoverTests
{
    private const string Switchover = "run: { device: R, command: switchover }";

    /// <summary>The active MPU leads epoch 2, has revision 5, and reaches two line cards.</summary>
    [Theory]
    [InlineData("Standby", 2, 5, 2, null)]
    [InlineData("Syncing", 2, 5, 2, "mpu-1 is not in step yet.")]
    [InlineData("Standby", 1, 5, 2, "mpu-1 is not in step yet.")]
    [InlineData("Standby", 2, 4, 2, "mpu-1 is not in step yet.")]
    [InlineData("Standby", 2, 5, 1, "mpu-1 does not reach every line card.")]
    public void Only_a_standby_that_would_lose_nothing_takes_over(string state, long epoch, long revision, int cards, string? why)
    {
        var active = new Greeting(CardId.Mpu(0), 2, CardState.Active, 5) { LineCards = 2 };
        var other = new Greeting(CardId.Mpu(1), epoch, Enum.Parse<CardState>(state), revision) { LineCards = cards };
        Assert.Equal(why, Handover.WhyNot(active, [active.Card, other.Card], [other]));
    }

    [Fact]
    public void It_is_refused_with_no_standby()
    {
        TestLab.FailsLast(TestLab.Router.Replace("redundant", "single"), [Switchover], "refused. This chassis has one MPU.");
        TestLab.FailsLast(TestLab.Router, ["kill: { device: R, card: standby-mpu }", "wait: 1s", Switchover], "refused. mpu-1 is down.");
    }

    [Theory]
    [InlineData("kill")]
    [InlineData("freeze")]
    public void A_standby_that_fails_just_as_it_is_asked_is_reported(string fault) =>
        TestLab.FailsLast(TestLab.Router, [$"{fault}: {{ device: R, card: standby-mpu }}", Switchover], "mpu-1 has not taken over");
}
