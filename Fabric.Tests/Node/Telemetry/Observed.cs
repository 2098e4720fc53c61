using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Telemetry;

/// <summary>A lab that has passed in virtual time, with every span that it made, and its metrics as its last step left them.</summary>
internal sealed class Observed
{
    private readonly Dictionary<string, ActivitySource> sources = [];
    private readonly ConcurrentDictionary<Meter, string> meters = [];
    private readonly List<(string Card, string Name, string Labels, double Value)> points = [];

    private Observed(Lab lab, string captures = null)
    {
        var (thread, gauges) = (Environment.CurrentManagedThreadId, new Dictionary<string, Gauges>());
        var name = $"test-{Guid.NewGuid()}/";
        using var spans = new ActivityListener
        {
            ShouldListenTo = source => source.Name.StartsWith(name, StringComparison.Ordinal),
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = Spans.Add,
        };
        ActivitySource.AddActivityListener(spans);

        // Events are counted for the whole process, and other tests' are on other threads.
        using var metrics = new MeterListener();
        metrics.SetMeasurementEventCallback<double>((instrument, value, tags, _) =>
        {
            if (Environment.CurrentManagedThreadId != thread) return;
            var labels = string.Join(' ', tags.ToArray().Select(tag => tag.Value));
            points.Add((meters.GetValueOrDefault(instrument.Meter, ""), instrument.Name, labels, value));
        });
        metrics.EnableMeasurementEvents(Signals.JoinTime);

        Probe ProbeFor(TimeProvider time)
        {
            var notes = WireNotes.InMemory(time);
            return (device, card) =>
            {
                var key = $"{device} {card.Id}";
                if (gauges.Remove(key, out var dead)) dead.Dispose();
                meters[(gauges[key] = new()).Meter] = key;
                var source = sources.GetValueOrDefault(key) ?? (sources[key] = new(name + key));
                return card with { Tracer = new(source, time) { Notes = notes }, Gauges = gauges[key] };
            };
        }

        void Read()
        {
            metrics.InstrumentPublished = (instrument, listener) =>
            {
                if (meters.ContainsKey(instrument.Meter)) listener.EnableMeasurementEvents(instrument);
            };
            metrics.Start();
            metrics.RecordObservableInstruments();
        }

        var plan = LabPlan.Of(lab with { Steps = [.. lab.Steps, new Last(Read)] });
        var failure = LabRunner.Run(plan, new(CaptureDirectory: captures) { Probe = ProbeFor }, CancellationToken.None).Failure;
        foreach (var each in gauges.Values.Concat<IDisposable>(sources.Values)) each.Dispose();
        Assert.Null(failure?.Describe(lab.File));
    }

    /// <summary>In the order in which they ended.</summary>
    public List<Activity> Spans { get; } = [];

    public static Observed Run(string network, params string[] steps) => new(TestLab.Plan(network, steps).Lab);

    public static Observed Example(string name, string captures = null) => new(Load(name), captures);

    public static Lab Load(string name) => LabFile.Load(Repository.PathOf("deploy", "labs", $"{name}.yml"));

    /// <summary>The card, and the span's name.</summary>
    public static string Title(Activity span) => $"{span.Source.Name.Split('/')[1]}: {span.OperationName}";

    public IEnumerable<Activity> Find(string title) => Spans.Where(span => Title(span) == title);

    /// <summary>From its trace's root down to a span.</summary>
    public IEnumerable<string> PathTo(Activity span) => span.ParentSpanId == default
        ? [Title(span)]
        : PathTo(Spans.Single(other => other.SpanId == span.ParentSpanId)).Append(Title(span));

    /// <summary>The values of a metric whose labels are these, at one card; or of an event, whose card is "".</summary>
    public List<double> Values(string card, string name, string labels = "") =>
        [.. points.Where(point => (point.Card, point.Name, point.Labels) == (card, name, labels)).Select(point => point.Value)];

    public int Series(string card) => points.Count(point => point.Card == card);

    private sealed record Last(Action Read) : Step
    {
        public override Mismatch Run(LabRun run)
        {
            Read();
            return null;
        }
    }
}
