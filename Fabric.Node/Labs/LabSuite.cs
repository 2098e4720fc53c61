using Fabric.Dataplane.Hosting;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs;

/// <summary>Runs lab files in turn. A line for each goes to the output, and what went wrong to the errors.</summary>
internal sealed class LabSuite(LabOptions options, TextWriter output, TextWriter errors)
{
    private readonly HashSet<string> captureFolders = [];

    /// <summary>How many seeds each lab runs with, counting up from that of the options.</summary>
    public int Seeds { get; init; } = 1;

    /// <summary>Whether all passed.</summary>
    public bool Run(IReadOnlyList<string> files, CancellationToken cancel)
    {
        var passed = files.Count(file => Run(file, cancel));
        if (files.Count > 1) output.WriteLine($"{passed} passed, {files.Count - passed} failed");
        return passed == files.Count;
    }

    private bool Run(string file, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        try
        {
            var plan = LabPlan.Of(LabFile.Load(file));
            foreach (var line in plan.Skipped) errors.WriteLine(line);
            return Run(plan, cancel);
        }
        catch (Exception error) when (error is LabException or PlatformException or IOException or UnauthorizedAccessException)
        {
            output.WriteLine($"FAIL  {file}  (not run)");
            errors.WriteLine(error is LabException ? error.Message : $"{file}: {error.Message}");
            return false;
        }
    }

    /// <summary>Each seed writes over the captures of the last, so those that remain are of the run that failed.</summary>
    private bool Run(LabPlan plan, CancellationToken cancel)
    {
        var (lab, run, elapsed) = (plan.Lab, options with { CaptureDirectory = CaptureFolder(plan.Lab) }, TimeSpan.Zero);
        for (var offset = 0; offset < Seeds; offset++)
        {
            run = run with { Seed = options.Seed + offset };
            var result = LabRunner.Run(plan, run, cancel);
            elapsed += result.Elapsed;
            if (result.Failure is not { } failure) continue;

            var where = failure.Step is null ? "no step" : $"step {failure.Number}";
            output.WriteLine($"FAIL  {lab.Name}  ({where} of {lab.Steps.Count}, {Describe(result.Elapsed, run.Seed, run.Seed)})");
            errors.WriteLine(failure.Describe(lab.File));
            if (!options.OnLinux) errors.WriteLine($"  replay:   fabric lab run {lab.File} --seed {run.Seed}");
            return false;
        }

        output.WriteLine($"pass  {lab.Name}  ({lab.Steps.Count} steps, {Describe(elapsed, options.Seed, run.Seed)})");
        return true;
    }

    private string Describe(TimeSpan elapsed, int first, int last) => options.OnLinux
        ? $"{elapsed.TotalSeconds:0.0} s on Linux"
        : $"{elapsed.TotalSeconds:0.0} s of virtual time, {(first == last ? $"seed {first}" : $"seeds {first} to {last}")}";

    /// <summary>Named after the lab, with a number if an earlier lab of this run had the same name.</summary>
    private string? CaptureFolder(Lab lab)
    {
        if (options.CaptureDirectory is not { } directory) return null;
        var name = PcapFile.SafeName(lab.Name);
        var names = Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}-{number}").Prepend(name);
        return Path.Combine(directory, names.First(captureFolders.Add));
    }
}
