using System.CommandLine;
using Fabric.Node.Drills;
using Fabric.Node.Labs.Linux;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric drill</c>.</summary>
internal static class DrillCommand
{
    public static Command Create()
    {
        var command = new Command("drill", "Kill the active MPU of a chassis that is forwarding, and report what was lost.");
        command.SetAction((_, cancel) => Task.Run(() =>
        {
            using var hangup = Hangup.Interrupts();
            var report = Drill.Run(LinuxTestbed.WhyUnavailable(), Console.Out, cancel);
            Console.Out.Write(report);
            if (report.Fault is { } fault) throw new RefusedException(fault);
            return Exit.Success;
        }));
        return command;
    }
}
