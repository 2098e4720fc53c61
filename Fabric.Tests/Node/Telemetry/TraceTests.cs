using System.Diagnostics;
using Fabric.Node.Telemetry;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Telemetry;

public class TraceTests
{
    [Fact]
    public void One_trace_follows_a_report_from_its_line_card_through_the_MPU_to_the_forwarder_of_another_card()
    {
        // A lab in virtual time runs on the calling thread, and other tests' spans are on others.
        var (spans, thread) = (new List<Activity>(), Environment.CurrentManagedThreadId);
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Signals.Name,
            Sample = (ref _) => Environment.CurrentManagedThreadId == thread ? ActivitySamplingResult.AllDataAndRecorded : default,
            ActivityStarted = span => spans.AddRange(Environment.CurrentManagedThreadId == thread ? [span] : []),
        };
        ActivitySource.AddActivityListener(listener);

        TestLab.Passes(TestLab.Router, ["wait: 5s", "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }", "wait: 5m"]);

        // The answers to five minutes of queries change nothing, and add no span.
        var derived = Assert.Single(spans, span => span.GetTagItem("multicast.group") is "232.1.1.1");
        Assert.Equal(
            ["interface.learn", "instance.apply", "entry.derive", "forwarder.program"],
            spans.Where(span => span.TraceId == derived.TraceId).Select(span => span.OperationName));
    }
}
