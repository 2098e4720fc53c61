using Fabric.Dataplane.Hosting;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs;

/// <summary>Runs lab files in turn. A line for each goes to <paramref name="output"/>, and what went wrong to <paramref name="errors"/>.</summary>
internal sealed class LabSuite(LabOptions options, TextWriter output, TextWriter errors)
{
    private readonly HashSet<string> captureFolders = [];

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
            return Report(plan.Lab, LabRunner.Run(plan, options with { CaptureDirectory = CaptureFolder(plan.Lab) }, cancel));
        }
        catch (Exception error) when (error is LabException or PlatformException or IOException or UnauthorizedAccessException)
        {
            output.WriteLine($"FAIL  {file}  (not run)");
            errors.WriteLine(error is LabException ? error.Message : $"{file}: {error.Message}");
            return false;
        }
    }

    private bool Report(Lab lab, LabResult result)
    {
        var time = $"{result.Elapsed.TotalSeconds:0.0} s {(options.OnLinux ? "on Linux" : $"of virtual time, seed {options.Seed}")}";
        if (result.Failure is not { } failure)
        {
            output.WriteLine($"pass  {lab.Name}  ({lab.Steps.Count} steps, {time})");
            return true;
        }

        output.WriteLine($"FAIL  {lab.Name}  ({(failure.Step is null ? "no step" : $"step {failure.Number}")} of {lab.Steps.Count}, {time})");
        errors.WriteLine(failure.Describe(lab.File));
        if (!options.OnLinux) errors.WriteLine($"  replay:   fabric lab run {lab.File} --seed {options.Seed}");
        return false;
    }

    /// <summary>Named after the lab, with a number if an earlier lab of this run had the same name.</summary>
    private string? CaptureFolder(Lab lab)
    {
        if (options.CaptureDirectory is not { } directory) return null;
        var name = PcapFile.SafeName(lab.Name);
        return Path.Combine(directory, Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}-{number}").Prepend(name).First(captureFolders.Add));
    }
}
