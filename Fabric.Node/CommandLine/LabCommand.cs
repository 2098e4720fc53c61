using System.CommandLine;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Linux;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric lab</c>.</summary>
internal static class LabCommand
{
    public static Command Create()
    {
        var paths = new Argument<string[]>("FILE|DIR") { Description = "Lab files, or folders to search for .yml and .yaml files.", Arity = ArgumentArity.OneOrMore };
        var linux = new Option<bool>("--linux") { Description = "Run real processes in network namespaces, and not in virtual time. Needs root." };
        var seed = new Option<int>("--seed") { Description = "Replay the run that has this seed.", HelpName = "N", DefaultValueFactory = _ => LabOptions.DefaultSeed };
        var pcap = new Option<string>("--pcap") { Description = "Write a capture of each link under this folder.", HelpName = "DIR" };

        // The parser would take a mistyped option for one more file.
        paths.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith('-')) is { } option) result.AddError($"Unknown option '{option.Value}'.");
        });

        var run = new Command("run", "Run labs, and say which pass.") { paths, linux, seed, pcap };
        run.SetAction((parsed, cancel) => Task.Run(() =>
        {
            var options = new LabOptions(parsed.GetValue(seed), parsed.GetValue(linux), parsed.GetValue(pcap));
            var files = parsed.GetRequiredValue(paths).SelectMany(Find).Distinct().ToList();
            if (options.OnLinux && LinuxTestbed.WhyUnavailable() is { } reason) throw new RefusedException($"--linux cannot run here. {reason}");
            return new LabSuite(options, Console.Out, Console.Error).Run(files, cancel) ? Exit.Success : Exit.Failure;
        }));
        return new("lab", "Run networks that are described in lab files.") { run };
    }

    private static List<string> Find(string path)
    {
        if (!Directory.Exists(path)) return File.Exists(path) ? [path] : throw new RefusedException($"{path}: there is no such file or folder.");
        var files = Directory.EnumerateFiles(path, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 });
        List<string> labs = [.. files.Where(file => Path.GetExtension(file) is ".yml" or ".yaml").Order(StringComparer.Ordinal)];
        return labs.Count > 0 ? labs : throw new RefusedException($"{path} holds no .yml or .yaml file.");
    }
}
