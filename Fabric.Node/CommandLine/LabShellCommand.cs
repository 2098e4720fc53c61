using System.CommandLine;
using System.Diagnostics;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Terminal;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric lab shell</c>: builds a lab, and hands over the keyboard.</summary>
internal static class LabShellCommand
{
    public static Command Create(Option<bool> linux, Option<int> seed, Option<string> pcap)
    {
        var file = new Argument<string>("FILE") { Description = "A lab file." };
        var command = new Command("shell", "Build a lab, and type at its devices and do its steps by hand.") { file, linux, seed, pcap };
        command.SetAction((parsed, cancel) => Task.Run(() =>
        {
            using var hangup = Hangup.Interrupts();
            var options = new LabOptions(parsed.GetValue(seed), parsed.GetValue(linux), parsed.GetValue(pcap));
            if (options.OnLinux && LinuxTestbed.WhyUnavailable() is { } why) throw new RefusedException($"--linux cannot run here. {why}");
            return Run(Plan(parsed.GetRequiredValue(file)), options, cancel) ? Exit.Success : Exit.Failure;
        }));
        return command;
    }

    private static LabPlan Plan(string path)
    {
        try
        {
            return File.Exists(path) ? LabPlan.Of(LabFile.Load(path)) : throw new RefusedException($"{path}: there is no such file.");
        }
        catch (LabException error)
        {
            throw new RefusedException(error.Message);
        }
    }

    private static bool Run(LabPlan plan, LabOptions options, CancellationToken cancel)
    {
        foreach (var line in plan.Skipped) Console.Error.WriteLine(line);
        using var testbed = LabRunner.Build(plan, options, cancel);
        var run = new LabRun(plan.Lab, testbed);
        if (run.AwaitDevices() is { } late) throw new RefusedException(new LabFailure(0, null, late).Describe(plan.Lab.File));
        var shell = new LabShell(plan.Lab, run);
        var session = new ShellSession(shell.Execute, new(".", isLocal: true));
        if (Console.IsInputRedirected)
            return session.RunAll(CliCommand.StandardInput(), Console.Out, Console.Error, stopWhenRefused: false);

        // At a keyboard, virtual time keeps pace with the clock while nobody types. From a pipe it moves only by the steps.
        Console.Write(shell.Greeting);
        var (screen, idle) = (Screen.OfConsole(), Stopwatch.StartNew());
        using var interrupt = cancel.Register(screen.Keys.Close);
        new LineEditor(session, screen).Run(() =>
        {
            testbed.Wait(options.OnLinux ? TimeSpan.Zero : TimeSpan.FromSeconds(Math.Min(1, idle.Elapsed.TotalSeconds)));
            idle.Restart();
        });
        return true;
    }
}
