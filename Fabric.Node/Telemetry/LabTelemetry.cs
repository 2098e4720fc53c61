using System.Diagnostics;
using Fabric.Node.Actors;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols.Chassis;
using OpenTelemetry.Trace;

namespace Fabric.Node.Telemetry;

/// <summary>Gives a card of a device in virtual time its telemetry.</summary>
internal delegate CardContext Probe(string device, CardContext card);

/// <summary>What a lab adds to its cards' telemetry: its devices' names, the notes that carry traces between them, and a way out.</summary>
internal static class LabTelemetry
{
    private const string FolderVariable = "FABRIC_LAB_FOLDER", DeviceVariable = "FABRIC_LAB_DEVICE";

    /// <summary>A lab kills its cards, and a card that is killed loses what it has not sent.</summary>
    private const string SendEveryMilliseconds = "100";

    /// <summary>In virtual time, ten minutes' spans come in a second.</summary>
    private const int VirtualQueue = 1 << 15;

    private static readonly TimeSpan VirtualFlush = TimeSpan.FromSeconds(3);

    /// <summary>In a lab's card that is a process: where the notes and the relay's sockets are.</summary>
    public static string? Folder => OtelVariables.OfProcess[FolderVariable];

    public static string? Device => OtelVariables.OfProcess[DeviceVariable];

    /// <summary>For cards that are processes. Returns the variables that a device's cards need.</summary>
    public static Func<string, Dictionary<string, string>> ForProcesses(string directory, Teardown teardown)
    {
        if (!CollectorRelay.Collectors.Any()) return _ => [];
        var folder = Directory.CreateDirectory(Path.Combine(directory, "otel")).FullName;
        foreach (var collector in CollectorRelay.Collectors) teardown.Own(new CollectorRelay(folder, collector));
        string[] delays = ["OTEL_BSP_SCHEDULE_DELAY", "OTEL_BLRP_SCHEDULE_DELAY"];
        return device => new(delays.ToDictionary(name => name, name => OtelVariables.OfProcess[name] ?? SendEveryMilliseconds))
        {
            [FolderVariable] = folder,
            [DeviceVariable] = device,
        };
    }

    /// <summary>For cards in virtual time, each of which is exported as the process that it stands for. Their time begins now.</summary>
    public static Probe ForVirtualTime(TimeProvider time, Teardown teardown)
    {
        if (OtelVariables.OfProcess.WhyNot(OtelVariables.Traces) is { } reason) Console.Error.WriteLine($"fabric: no traces: {reason}.");
        if (!OtelVariables.OfProcess.AsksForOtlp(OtelVariables.Traces)) return (_, card) => card;
        var (notes, shift) = (WireNotes.InMemory(time), TimeProvider.System.GetUtcNow() - time.GetUtcNow());
        var cards = new Dictionary<(string, CardId), (Tracer Tracer, TracerProvider Provider)>();
        teardown.Add(() => Task.WaitAll(
            [.. cards.Values.Select(each => Task.Factory.StartNew(each.Provider.Dispose, TaskCreationOptions.LongRunning))], VirtualFlush));
        return (device, card) => card with { Tracer = TracerOf(device, card.Id) };

        Tracer TracerOf(string device, CardId card)
        {
            if (cards.TryGetValue((device, card), out var known)) return known.Tracer;

            // A provider finds its source by name, and takes * and ? for wildcards.
            var source = new ActivitySource($"{Signals.Name}.{Guid.NewGuid():N}");
            var resource = Export.Resource(device, card, isDevice: true);
            var provider = Export.TraceProvider(source, resource, it => it.BatchExportProcessorOptions.MaxQueueSize = VirtualQueue);
            return (cards[(device, card)] = (new(source, time) { Notes = notes, Shift = shift }, provider)).Tracer;
        }
    }
}
