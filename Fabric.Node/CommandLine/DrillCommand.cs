using System.CommandLine;
using System.CommandLine.Parsing;
using Fabric.Node.Drills;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Steps;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric drill</c>.</summary>
internal static class DrillCommand
{
    private const int MaxRounds = 10_000, MaxHoldSeconds = 3_600;
    private const string Any = "any";

    public static Command Create()
    {
        var usual = new DrillOptions();
        var lab = new Argument<string?>("LAB") { Description = "A lab whose steps set up the traffic.", Arity = ArgumentArity.ZeroOrOne };
        var rounds = Number("--rounds", "How many faults to do, one after another.", usual.Rounds, 1, MaxRounds);
        var seed = Number("--seed", "Chooses each round's moment, and whatever is 'any'.", usual.Seed, 0, int.MaxValue);
        var hold = Number("--hold", "The seconds that a fault lasts, at the least.", (int)usual.Hold.TotalSeconds, 0, MaxHoldSeconds);
        var fault = new Option<string>("--fault") { Description = "What is done to the card.", DefaultValueFactory = _ => "kill" };
        var card = new Option<string>("--card") { Description = $"{Any}, {CardName.Choices}.", DefaultValueFactory = _ => "active-mpu" };
        var device = new Option<string>("--device") { Description = "The chassis; by default the first redundant one.", HelpName = "NAME" };
        var isVirtual = new Option<bool>("--virtual") { Description = "Run in virtual time, where a seed replays the drill exactly." };
        var json = new Option<bool>("--json") { Description = "Answer in JSON." };
        var junit = new Option<string>("--junit") { Description = "Write a JUnit report.", HelpName = "FILE" };
        var html = new Option<string>("--html") { Description = "Write a page with the timeline and the traffic.", HelpName = "FILE" };
        fault.AcceptOnlyFromAmong("kill", "freeze", "partition", Any);
        card.Validators.Add(result => Require(result, text => text is Any || CardOf(text) is not null, $"--card takes {card.Description}"));
        lab.Validators.Add(result => Require(result, text => !text.StartsWith('-'), $"Unknown option '{string.Concat(result.Tokens)}'."));

        var command = new Command("drill", "Kill, freeze or cut off cards of a chassis that is forwarding, and report what was lost.")
        {
            lab, rounds, seed, fault, card, device, hold, isVirtual, json, junit, html,
        };
        command.SetAction((parsed, cancel) => Task.Run(() =>
        {
            using var hangup = Hangup.Interrupts();
            var options = new DrillOptions
            {
                Rounds = parsed.GetValue(rounds),
                Seed = parsed.GetValue(seed),
                Fault = Enum.TryParse<Fault>(parsed.GetValue(fault), ignoreCase: true, out var named) ? named : null,
                Card = CardOf(parsed.GetRequiredValue(card)),
                Device = parsed.GetValue(device),
                Hold = TimeSpan.FromSeconds(parsed.GetValue(hold)),
                IsVirtual = parsed.GetValue(isVirtual),
            };
            var plan = parsed.GetValue(lab) is { } file ? Load(file) : null;
            options.DeviceIn(plan ?? Drill.Plan());

            // Before the drill, which may take an hour.
            using var junitFile = Open(parsed.GetValue(junit), plan);
            using var htmlFile = Open(parsed.GetValue(html), plan);
            var whyNotKernel = options.IsVirtual ? null : LinuxTestbed.WhyUnavailable();
            var report = Drill.Run(plan, options, whyNotKernel, parsed.GetValue(json) ? Console.Error : Console.Out, cancel);
            Console.Out.Write(parsed.GetValue(json) ? PipelineReports.Json(report) + '\n' : $"{report}");
            junitFile?.Write(PipelineReports.JUnit(report));
            htmlFile?.Write(HtmlReport.Of(report));
            return report.Failure is { } failure ? throw new RefusedException(failure) : Exit.Success;
        }));
        return command;
    }

    /// <summary>A slot may be written with a hyphen, which needs no quotes.</summary>
    private static CardName? CardOf(string text) => CardName.Parse(text.Replace("slot-", "slot ", StringComparison.Ordinal));

    private static Option<int> Number(string name, string description, int usual, int min, int max)
    {
        var option = new Option<int>(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => usual };
        option.Validators.Add(result => Require(
            result, text => int.TryParse(text, out var number) && number >= min && number <= max, $"{name} takes {min} to {max}."));
        return option;
    }

    private static void Require(SymbolResult result, Func<string, bool> isRight, string otherwise)
    {
        if (!result.Tokens.All(token => isRight(token.Value))) result.AddError(otherwise);
    }

    private static LabPlan Load(string file)
    {
        if (!File.Exists(file)) throw new RefusedException($"{file}: there is no such file.");
        try
        {
            var plan = LabPlan.Of(LabFile.Load(file));
            foreach (var line in plan.Skipped) Console.Error.WriteLine(line);
            return plan;
        }
        catch (LabException error)
        {
            throw new RefusedException(error.Message);
        }
    }

    private static StreamWriter? Open(string? file, LabPlan? plan) => file switch
    {
        null => null,
        "" => throw new RefusedException("A report needs a file's name."),
        _ when plan is not null && Path.GetFullPath(file) == Path.GetFullPath(plan.Lab.File) || Path.GetExtension(file) is ".yml" or ".yaml"
            => throw new RefusedException($"{file} would be written over, and looks like a lab. Give the report a name of its own."),
        _ => new(new FileStream(file, FileMode.Create, FileAccess.Write, FileShare.None)),
    };
}
