using System.Diagnostics.Metrics;
using Fabric.Node.Telemetry.Metrics;
using static Fabric.Tests.Node.Telemetry.TraceTests;

namespace Fabric.Tests.Node.Telemetry;

public class MetricTests
{
    [Fact]
    public void The_cards_count_what_the_hosts_did()
    {
        // An IGMPv2 report whose checksum is wrong.
        const string broken = "01005e01010102000000000108004600002000000000010228d40a000202ef0101019404000016000000ef010101";
        var lab = Observed.Run(
            Network, Settle, Join, "wait: 5s", "send: { host: S, group: 232.1.1.1, rate: 10 }", "wait: 9950ms",
            "stop: { host: S, group: 232.1.1.1 }", $"inject: {{ host: A, frame: {broken} }}", "wait: 1s");

        string[] mpus = ["Edge mpu-0", "Edge mpu-1"];
        Assert.All(mpus, mpu => Assert.Equal([1], lab.Values(mpu, "fabric.entries", "red ipv4")));
        Assert.Equal([0], lab.Values("Edge mpu-0", "fabric.entries", "public ipv4"));
        Assert.Equal([1], lab.Values("Edge mpu-0", "fabric.groups", "red igmp"));
        Assert.Equal([1], lab.Values("Core mpu-0", "fabric.neighbors", "public pim"));
        Assert.Equal([1], lab.Values("Edge mpu-1", "fabric.card.state", "mpu-1 standby"));
        Assert.Equal([0], lab.Values("Edge mpu-0", "fabric.standby.lag"));

        // A host repeats its report once (RFC 9776, 5.1), and a copy is counted by the card that made it.
        Assert.Equal([2], lab.Values("Edge line-card-2", "fabric.messages", "igmp report receive"));
        Assert.Equal([1], lab.Values("Core line-card-1", "fabric.messages", "pim join-prune receive"));
        Assert.Equal([1], lab.Values("Edge line-card-2", "fabric.drops", "igmp malformed"));
        Assert.Equal([100], lab.Values("Edge line-card-1", "fabric.interface.packets", "red GigabitEthernet1/0/1 receive"));
        Assert.Equal([100], lab.Values("Edge line-card-1", "fabric.interface.packets", "red GigabitEthernet2/0/1 transmit"));
        Assert.Equal(2, lab.Values("", "fabric.join.duration", "forwarder").Count);
        Assert.Single(lab.Values("", "fabric.join.duration", "upstream"));
    }

    [Fact]
    public void A_join_that_has_to_wait_for_an_MPU_shows_in_the_latency_and_in_the_queues()
    {
        string[] steps = [Settle, "freeze: { device: Edge, card: all-mpus }", Join, "wait: 1s"];

        var waiting = Observed.Run(Network, steps);
        var served = Observed.Run(Network, [.. steps, "thaw: { device: Edge, card: all-mpus }", "wait: 5s"]);

        Assert.InRange(waiting.Values("Edge line-card-2", "fabric.outbox.depth").Single(), 2, 4);
        Assert.InRange(waiting.Values("Edge mpu-0", "fabric.mailbox.depth", "InstanceActor").Single(), 1, 20);
        Assert.Equal([0], served.Values("Edge line-card-2", "fabric.outbox.depth"));
        Assert.InRange(served.Values("", "fabric.join.duration", "upstream").Single(), 0.99, 1);
    }

    [Fact]
    public void A_standby_that_hangs_lags()
    {
        var lab = Observed.Run(Network, Settle, "freeze: { device: Edge, card: standby-mpu }", Join, "wait: 1s");

        Assert.InRange(lab.Values("Edge mpu-0", "fabric.standby.lag").Single(), 0.99, 1);
    }

    [Fact]
    public void Sessions_and_their_messages_are_counted()
    {
        var lab = Observed.Example("msdp-first-packet");

        Assert.Equal([2], lab.Values("Middle mpu-0", "fabric.peers", "public msdp up"));
        Assert.Equal([0], lab.Values("Middle mpu-0", "fabric.peers", "public msdp down"));
        Assert.NotEqual(0, lab.Values("East line-card-1", "fabric.messages", "msdp source-active receive").Single());
    }

    [Fact]
    public void More_groups_make_no_more_series()
    {
        int Series(int groups) => Observed.Run(
            Network, Settle, $"join: {{ host: A, group: 232.1.1.1, sources: [10.0.1.2], count: {groups} }}", "wait: 2s") is var lab
            ? lab.Series("Edge mpu-0") + lab.Series("Edge line-card-1") + lab.Series("Edge line-card-2")
            : 0;

        Assert.Equal(Series(1), Series(300));
    }

    [Fact]
    public void A_count_never_falls_when_a_part_is_reset_or_goes()
    {
        using var gauges = new Gauges();
        using var listener = new MeterListener();
        var (seen, a, b) = (new List<double>(), 5, 7);
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == gauges.Meter && instrument.Name == Gauge.Drops.Name) listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<double>((_, value, _, _) => seen.Add(value));
        listener.Start();
        gauges.Add("a", Gauge.Drops, () => [new(a, "pim", "filtered") { Part = "a" }]);
        gauges.Add("b", Gauge.Drops, () => [new(b, "pim", "filtered") { Part = "b" }]);

        foreach (var step in new Action[] { () => b = 7, () => a = 1, () => gauges.Remove("b"), () => a = 4 })
        {
            step();
            listener.RecordObservableInstruments();
        }

        Assert.Equal([12, 13, 13, 16], seen);
    }
}
