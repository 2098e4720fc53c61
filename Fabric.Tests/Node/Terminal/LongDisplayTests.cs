using System.Diagnostics;
using System.Text;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Xunit.Abstractions;

namespace Fabric.Tests.Node.Terminal;

/// <summary>FABRIC_ENTRIES sets the size of the table.</summary>
[Collection(ChassisRig.Collection)]
public sealed class LongDisplayTests(ITestOutputHelper output)
{
    private const int Sources = 100, MostJoins = 100;

    private static readonly int Entries = int.Parse(Environment.GetEnvironmentVariable("FABRIC_ENTRIES") ?? "5000", provider: null);

    [NeedsFact(Needs.Namespaces)]
    public async Task A_display_of_the_whole_table_waits_for_its_reader_and_joins_wait_for_neither()
    {
        using var rig = new TrafficRig();
        rig.Chassis.Run(TrafficRig.Options);
        using var client = new ConsoleClient(rig.Chassis.State);
        Assert.True(client.Execute(new("", "igmp\nquery-interval 3000", ShellMode.Configure)).Ok);
        rig.Join();
        foreach (var groups in Enumerable.Range(0, Entries / Sources).Chunk(1000))
        {
            rig.JoinSilent(groups);
            var last = $"display multicast routing-table 232.2.{groups[^1] >> 8}.{groups[^1] & 255}";
            rig.Chassis.Await(last, () => client.Execute(new("", last)).Output.StartsWith($"Total {Sources} ", StringComparison.Ordinal));
        }

        Report("with no display", [.. Enumerable.Range(0, 9).Select(_ => Join())]);
        using var reader = new Reader();
        var display = Task.Factory.StartNew(() => client.Execute(new("", "display pim routing-table 232.2.0.0 mask 16"), reader),
            default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        List<TimeSpan> joins = [];
        do joins.Add(Join());
        while (reader.FirstAfter is null && !display.IsCompleted && joins.Count < MostJoins);
        rig.Chassis.Await("the display begins", () => reader.FirstAfter is not null);

        // The reader has taken only the first part so far.
        joins.Add(Join());
        reader.GoesOn.Set();
        while (!display.IsCompleted && joins.Count < 2 * MostJoins) joins.Add(Join());
        rig.Chassis.Await("the display ends", () => display.IsCompleted);
        reader.Write((await display).Output);

        output.WriteLine($"The display began after {reader.FirstAfter?.TotalSeconds:F1} s of {reader.Watch.Elapsed.TotalSeconds:F1} s");
        Report("during it", joins);
        Assert.Equal(Entries, reader.Entries);
        rig.AssertNothingLost();

        TimeSpan Join()
        {
            Thread.Sleep(100);
            return rig.TimeJoin();
        }
    }

    private void Report(string when, List<TimeSpan> joins) => output.WriteLine(
        $"{joins.Count} joins {when}: median {joins.Order().ElementAt(joins.Count / 2).TotalMilliseconds:F0} ms, "
        + $"longest {joins.Max().TotalMilliseconds:F0} ms");

    private sealed class Reader() : TextWriter(null)
    {
        public override Encoding Encoding => Encoding.Unicode;

        public Stopwatch Watch { get; } = Stopwatch.StartNew();

        public ManualResetEventSlim GoesOn { get; } = new();

        public TimeSpan? FirstAfter { get; private set; }

        public int Entries { get; private set; }

        public override void Write(string value)
        {
            if (value is "") return;
            FirstAfter ??= Watch.Elapsed;
            GoesOn.Wait(ChassisRig.Patience);
            Entries += value.AsSpan().Count("\n (");
        }
    }
}
