using System.CommandLine;
using System.CommandLine.Parsing;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Recordings;
using Fabric.Node.Web;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric lab</c>.</summary>
internal static class LabCommand
{
    private const int MaxSeeds = 1_000_000;

    public static Command Create()
    {
        var paths = new Argument<string[]>("FILE|DIR")
        {
            Description = "Lab files, or folders to search for .yml and .yaml files.",
            Arity = ArgumentArity.OneOrMore,
        };
        var linux = new Option<bool>("--linux") { Description = "Run real processes in network namespaces, in real time. Needs root." };
        var seed = new Option<int>("--seed")
        {
            Description = "Replay the run that has this seed.",
            HelpName = "N",
            DefaultValueFactory = _ => LabOptions.DefaultSeed,
        };
        var seeds = new Option<int?>("--seeds") { Description = "Run each lab with N seeds from --seed, until one fails.", HelpName = "N" };
        var pcap = new Option<string>("--pcap") { Description = "Write a capture of each link under this folder.", HelpName = "DIR" };

        // The parser would take a mistyped option for one more file.
        paths.Validators.Add(result => Refuse(result, result.Tokens
            .Where(token => token.Value.StartsWith('-')).Select(token => $"Unknown option '{token.Value}'.").FirstOrDefault()));
        seeds.Validators.Add(result => Refuse(result,
            result.GetResult(linux) is { Implicit: false } ? "--seeds is for virtual time, since no seed replays a run with --linux."
            : result.Tokens is [var count] && int.TryParse(count.Value, out var number) && number is >= 1 and <= MaxSeeds ? null
            : $"--seeds takes a number from 1 to {MaxSeeds}."));

        var web = new WebOption("one lab's run, once it is over,");
        var run = new Command("run", "Run labs, and say which pass.") { paths, linux, seed, seeds, pcap, web };
        run.SetAction((parsed, cancel) => Task.Run(() =>
        {
            using var hangup = Hangup.Interrupts();
            var options = new LabOptions(parsed.GetValue(seed), parsed.GetValue(linux), parsed.GetValue(pcap));
            var files = parsed.GetRequiredValue(paths).SelectMany(Find).Distinct().ToList();
            if (options.OnLinux && LinuxTestbed.WhyUnavailable() is { } why) throw new RefusedException($"--linux cannot run here. {why}");
            if (web.IsIn(parsed) && files.Count > 1) throw new RefusedException($"--web shows one lab, and these are {files.Count}.");

            Recording? recording = null;
            if (web.IsIn(parsed)) options = options with { OnRecorded = made => recording = made };
            var suite = new LabSuite(options, Console.Out, Console.Error) { Seeds = parsed.GetValue(seeds) ?? 1 };
            var passed = suite.Run(files, cancel);
            if (recording is not null) web.ServeUntilStopped(parsed, new LabSite(DisplayJson.Of(recording)), cancel);
            return passed ? Exit.Success : Exit.Failure;
        }));
        return new("lab", "Run networks that are described in lab files.") { run, LabShellCommand.Create(linux, seed, pcap), Schema() };
    }

    private static Command Schema()
    {
        var command = new Command("schema", "Write the lab file's JSON schema, for an editor.");
        command.SetAction(_ =>
        {
            using var schema = new StreamReader(typeof(LabCommand).Assembly.GetManifestResourceStream("lab.schema.json")!);
            Console.Write(schema.ReadToEnd());
        });
        return command;
    }

    private static void Refuse(SymbolResult result, string? reason)
    {
        if (reason is not null) result.AddError(reason);
    }

    private static List<string> Find(string path)
    {
        if (File.Exists(path)) return [path];
        if (!Directory.Exists(path)) throw new RefusedException($"{path}: there is no such file or folder.");
        var files = Directory.EnumerateFiles(path, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 });
        List<string> labs = [.. files.Where(file => Path.GetExtension(file) is ".yml" or ".yaml").Order(StringComparer.Ordinal)];
        return labs.Count > 0 ? labs : throw new RefusedException($"{path} holds no .yml or .yaml file.");
    }
}
