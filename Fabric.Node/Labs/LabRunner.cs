using Fabric.Dataplane.Hosting;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Recordings;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Labs;

/// <summary>How a lab is run.</summary>
/// <param name="Seed">The source of every random choice in virtual time.</param>
/// <param name="OnLinux">In network namespaces, and not in virtual time.</param>
/// <param name="CaptureDirectory">Where to leave a capture of each link and, from real processes, each card's log.</param>
internal sealed record LabOptions(int Seed = LabOptions.DefaultSeed, bool OnLinux = false, string? CaptureDirectory = null)
{
    public const int DefaultSeed = 1;

    /// <summary>If set, each run is recorded for the web page.</summary>
    public Action<Recording>? OnRecorded { get; init; }

    /// <summary>In virtual time, takes the place of the telemetry that the <c>OTEL_</c> variables ask for.</summary>
    public Func<TimeProvider, Probe>? Probe { get; init; }
}

/// <summary>How a lab ended, and after how much of its own time.</summary>
internal sealed record LabResult(TimeSpan Elapsed, LabFailure? Failure);

/// <summary>The step that failed, counted from 1; or, without one, why the devices did not start.</summary>
internal sealed record LabFailure(int Number, Step? Step, Mismatch Mismatch)
{
    public string Describe(string file) => $"""
        {(Step is null ? $"{file}: the lab did not start" : $"{file}:{Step.Line}: step {Number} failed: {Step.Text}")}
        {Mismatch.Describe()}
        """;
}

/// <summary>Builds a lab's testbed, runs its steps up to the first that fails, and takes the testbed down.</summary>
internal static class LabRunner
{
    public static LabResult Run(LabPlan plan, LabOptions options, CancellationToken cancel)
    {
        using var testbed = Build(plan, options, cancel);
        using var recorder = options.OnRecorded is null ? null : new LabRecorder(plan, testbed);
        var failure = RunSteps(plan.Lab, recorder?.Run ?? new(plan.Lab, testbed), cancel);
        if (recorder is not null) options.OnRecorded?.Invoke(recorder.Finish(failure));
        return new(testbed.Now, failure);
    }

    public static ITestbed Build(LabPlan plan, LabOptions options, CancellationToken cancel) =>
        options.OnLinux ? LinuxTestbed.Build(plan, options, cancel) : VirtualTestbed.Build(plan, options, cancel);

    public static LabFailure? RunSteps(Lab lab, LabRun run, CancellationToken cancel)
    {
        if (Try(run, run.AwaitDevices, cancel) is { } notReady) return new(0, null, notReady);
        foreach (var (index, step) in lab.Steps.Index())
        {
            run.OnStep?.Invoke();
            if (Try(run, () => step.Run(run), cancel) is { } mismatch) return new(index + 1, step, mismatch);
        }

        return null;
    }

    public static Mismatch? Try(LabRun run, Func<Mismatch?> work, CancellationToken cancel)
    {
        try
        {
            var mismatch = work();

            // No verdict stands if the run was interrupted, or if the testbed lost frames meanwhile.
            run.Testbed.Wait(TimeSpan.Zero);
            return mismatch;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // In virtual time a router's own fault surfaces here, and the step and the seed are what it takes to find it again.
            cancel.ThrowIfCancellationRequested();
            return new("the lab runs on", error is PlatformException or IOException ? error.Message : error.ToString());
        }
    }
}
