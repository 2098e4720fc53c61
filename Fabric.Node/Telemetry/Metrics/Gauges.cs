using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Fabric.Node.Backplane;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Telemetry.Metrics;

/// <summary>
/// A process's <see cref="Gauge"/>s, and who has a part in each. The parts are read on the exporter's thread and ask no actor,
/// so a collection neither waits for a busy one nor holds it up.
/// </summary>
internal sealed class Gauges : IDisposable
{
    private readonly Dictionary<Gauge, Series> all = Gauge.All.ToDictionary(gauge => gauge, gauge => new Series(gauge));

    public Gauges()
    {
        foreach (var ((name, unit, folding, description, _), series) in all)
        {
            if (folding is Folding.Count) Meter.CreateObservableCounter(name, series.Collect, unit, description);
            else if (folding is Folding.Sum) Meter.CreateObservableUpDownCounter(name, series.Collect, unit, description);
            else Meter.CreateObservableGauge(name, series.Collect, unit, description);
        }

        Add(this, Gauge.Memory, () => [new(Environment.WorkingSet)]);
        Add(this, Gauge.Processor, () => [new(Environment.CpuUsage.TotalTime.TotalSeconds) { Part = this }]);
    }

    public Meter Meter { get; } = new(Signals.Name);

    /// <summary>It takes the place of the owner's earlier part, as when an actor restarts.</summary>
    public void Add(object owner, Gauge gauge, Func<IEnumerable<Point>> read) => all[gauge].Parts[owner] = read;

    /// <summary>What a card says of itself to the others.</summary>
    public void AddCard(object owner, Func<Greeting> own)
    {
        Add(owner, Gauge.Epoch, () => [new(own().Epoch)]);
        Add(owner, Gauge.CardState, () =>
            from card in new[] { own() }
            from state in new[] { CardState.Syncing, CardState.Standby, CardState.Active, CardState.Up }
            select new Point(card.State == state ? 1 : 0, $"{card.Card}", Page.Name(state)));
    }

    public void Remove(object owner)
    {
        foreach (var series in all.Values) series.Parts.TryRemove(owner, out _);
    }

    public void Dispose() => Meter.Dispose();

    private sealed class Series(Gauge gauge)
    {
        private readonly Lock gate = new();
        private readonly Dictionary<(string?, string?, string?), double> values = [];
        private Dictionary<object, double> counted = [];

        public ConcurrentDictionary<object, Func<IEnumerable<Point>>> Parts { get; } = new();

        public List<Measurement<double>> Collect()
        {
            using var _ = gate.EnterScope();
            if (gauge.Folding is not Folding.Count) values.Clear();
            var now = new Dictionary<object, double>();
            foreach (var point in Parts.SelectMany(part => part.Value()))
            {
                var (key, value) = ((point.A, point.B, point.C), point.Value);
                if (point.Part is { } part)
                {
                    (now[part], var before) = (value, counted.GetValueOrDefault(part));
                    if (value >= before) value -= before;
                }

                var other = values.GetValueOrDefault(key);
                values[key] = gauge.Folding is Folding.Largest ? Math.Max(other, value) : other + value;
            }

            counted = now;
            return [.. values.Select(each => new Measurement<double>(each.Value, TagsOf(each.Key)))];
        }

        private KeyValuePair<string, object?>[] TagsOf((string? A, string? B, string? C) key) =>
            [.. gauge.Labels.Zip([key.A, key.B, key.C], (label, value) => new KeyValuePair<string, object?>(label, value))];
    }
}
