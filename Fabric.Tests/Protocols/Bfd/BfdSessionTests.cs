using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bfd.Wire;

namespace Fabric.Tests.Protocols.Bfd;

/// <summary>The expected values are those of RFC 5880, 6.2 and 6.8.</summary>
public sealed class BfdSessionTests
{
    private static readonly BfdSession Up = new BfdSession(1, Timers(400, 400, 5)) { State = SessionState.Init }.OnPacket(Heard("Up"));

    [Theory]
    [InlineData("Down", "AdminDown", "Down", 0)]
    [InlineData("Down", "Down", "Init", 0)]
    [InlineData("Down", "Init", "Up", 0)]
    [InlineData("Down", "Up", "Down", 0)]
    [InlineData("Down", "timer", "Down", 0)]
    [InlineData("Init", "AdminDown", "Down", 3)]
    [InlineData("Init", "Down", "Init", 0)]
    [InlineData("Init", "Init", "Up", 0)]
    [InlineData("Init", "Up", "Up", 0)]
    [InlineData("Init", "timer", "Down", 1)]
    [InlineData("Up", "AdminDown", "Down", 3)]
    [InlineData("Up", "Down", "Down", 3)]
    [InlineData("Up", "Init", "Up", 0)]
    [InlineData("Up", "Up", "Up", 0)]
    [InlineData("Up", "timer", "Down", 1)]
    [InlineData("AdminDown", "AdminDown", "AdminDown", 0)]
    [InlineData("AdminDown", "Down", "AdminDown", 0)]
    [InlineData("AdminDown", "Init", "AdminDown", 0)]
    [InlineData("AdminDown", "Up", "AdminDown", 0)]
    [InlineData("AdminDown", "timer", "AdminDown", 0)]
    public void The_state_machine_is_the_RFCs(string state, string happening, string next, int diagnostic)
    {
        var session = Up with { State = Enum.Parse<SessionState>(state) };

        var packet = (happening == "timer" ? session.OnDetectionTime() : session.OnPacket(Heard(happening))).Packet;

        Assert.Equal((next, diagnostic), ($"{packet.State}", (int)packet.Diagnostic));
        Assert.Equal(happening == "timer" ? 0u : 2u, packet.YourDiscriminator);
    }

    [Theory]
    [InlineData(100, 100, 3, 400, 1200)]
    [InlineData(900, 700, 2, 700, 1800)]
    [InlineData(400, 0, 1, null, 400)]
    public void The_slower_end_sets_each_rate_and_the_peer_the_multiplier(
        int transmit, int receive, byte multiplier, int? sends, int detects) =>
        Assert.Equal((sends, detects), Times(Up.OnPacket(Heard("Up") with { Timers = Timers(transmit, receive, multiplier) })));

    [Theory]
    [InlineData(800, 400, 400, 1200, 800, 1200)]
    [InlineData(200, 400, 200, 1200, 200, 1200)]
    [InlineData(400, 200, 400, 1200, 400, 600)]
    [InlineData(400, 800, 400, 2400, 400, 2400)]
    public void Sending_slower_and_expecting_sooner_wait_for_the_Final(
        int transmit, int receive, int sends, int detects, int thenSends, int thenDetects)
    {
        var polling = Up.Toward(Timers(transmit, receive, 5)).OnPacket(Heard("Up"));
        var agreed = polling.OnPacket(Heard("Up", ControlBits.Final));

        Assert.Equal(((sends, detects), true), (Times(polling), polling.Packet.Has(ControlBits.Poll)));
        Assert.Equal(((thenSends, thenDetects), false), (Times(agreed), agreed.Packet.Has(ControlBits.Poll)));
        Assert.Equal((false, true), (polling.Final.Has(ControlBits.Poll), polling.Final.Has(ControlBits.Final)));
    }

    [Fact]
    public void A_second_change_waits_for_the_first_Poll_and_a_multiplier_needs_none()
    {
        var polling = Up.Toward(Timers(200, 400, 5)).Toward(Timers(900, 400, 7));

        Assert.Equal(Timers(200, 400, 7), polling.Packet.Timers);
        Assert.Equal(Timers(900, 400, 7), polling.OnPacket(Heard("Up", ControlBits.Final)).Toward(Timers(900, 400, 7)).Packet.Timers);
        Assert.False(Up.Toward(Timers(400, 400, 9)).Packet.Has(ControlBits.Poll));
    }

    [Fact]
    public void A_session_that_is_not_up_sends_once_a_second_at_most()
    {
        BfdSession[] sessions = [BfdSession.Begin(1, Timers(50, 50, 3)), Up.OnDetectionTime(), Up.Disabled(), Up.Disabled().Enabled()];

        Assert.All(sessions, session => Assert.Equal(1000, Times(session.Toward(Timers(50, 50, 3))).Sends));
        Assert.Equal([1, 1, 0, 1], sessions.Select(session => (int)session.State));
    }

    [Fact]
    public void A_peer_in_demand_mode_is_sent_only_Polls()
    {
        var quiet = Up.OnPacket(Heard("Up", ControlBits.Demand));

        Assert.Null(quiet.TransmitInterval);
        Assert.Equal(200, Times(quiet.Toward(Timers(200, 400, 5))).Sends);
    }

    private static BfdTimers Timers(int transmit, int receive, byte multiplier) =>
        new(TimeSpan.FromMilliseconds(transmit), TimeSpan.FromMilliseconds(receive), multiplier);

    private static ControlPacket Heard(string state, ControlBits bits = default) =>
        new(Enum.Parse<SessionState>(state), 2, 1, Timers(100, 100, 3)) { Bits = bits };

    private static (int? Sends, int? Detects) Times(BfdSession session) =>
        ((int?)session.TransmitInterval?.TotalMilliseconds, (int?)session.DetectionTime?.TotalMilliseconds);
}
