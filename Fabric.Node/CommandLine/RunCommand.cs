using System.CommandLine;
using Fabric.Dataplane.Linux;
using Fabric.Node.Chassis;
using Fabric.Node.Persistence;
using Fabric.Node.Web;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric run</c>: a chassis on this host, in the foreground.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var (state, config, ports) = (ChassisOptions.State(), ChassisOptions.Config(), ChassisOptions.Ports());
        var redundant = new Option<bool>("--redundant") { Description = "Two MPUs and a line card for each slot, each a process." };
        var web = new WebOption("the chassis");
        var command = new Command("run", "Run a chassis on this host until Ctrl-C.") { redundant, config, state, ports, web };
        command.SetAction(async (parsed, stop) =>
        {
            var directory = parsed.GetRequiredValue(state);
            using var page = web.Serve(parsed, new ChassisSite(directory));
            await RunAsync(directory, parsed.GetValue(config), new(parsed.GetValue(redundant), parsed.GetValue(ports) ?? []), stop);
        });
        return command;
    }

    private static async Task RunAsync(string state, string? file, ChassisLayout layout, CancellationToken stop)
    {
        // Everything that can be refused is, before anything is made or changed.
        var configuration = ChassisOptions.ReadConfiguration(file);
        PostgresJournal.Configured();
        var found = StateDirectory.Find(state);
        found?.RefuseIfAcrossHosts();
        if (found?.Startup is null && configuration is null) throw StateDirectory.Unconfigured(state);
        if (found is not null) Seat.RefuseIfTaken(found, Seat.Names(found));
        if (found is not null && layout.Ports.Count == 0) layout = found.Layout with { IsRedundant = layout.IsRedundant };
        if (layout.Forwarder is ForwarderKind.Kernel) LinuxPlatform.Check(layout.Ports, found?.Id);

        var directory = StateDirectory.FindOrCreate(state, layout);
        using var seat = new Seat(directory, Seat.Supervisor);
        RollingUpgrade.Forget(directory);
        Rearrange(directory, layout);
        if (directory.Startup is null && configuration is not null) directory.SetStartup(configuration.Text);

        _ = Task.Run(() => AnnounceAsync(directory, file, found is null ? null : configuration, stop), stop);
        if (layout.IsRedundant)
        {
            using var chassis = new ProcessChassis(directory);
            await Supervisor.RunAsync(chassis, layout.Cards, stop);
            return;
        }

        // A node that fails leaves its table in place for the next.
        await NodeHost.RunAsync(directory, CardId.Mpu(0), stop);
        ChassisEnd.RemoveFromKernel(directory, layout.Slots);
    }

    /// <summary>A line card that a crash left in the kernel goes on forwarding, unless it loses a port.</summary>
    private static void Rearrange(StateDirectory directory, ChassisLayout layout)
    {
        var before = directory.Layout;
        bool IsChanged(int slot) => before.PortsOf(slot).Except(layout.Ports).Any() || !layout.Slots.Contains(slot);
        ChassisEnd.RemoveFromKernel(directory, before.Slots.Where(IsChanged));

        // A chassis that is the same as before starts on a full disk too.
        if (before.IsRedundant != layout.IsRedundant || !before.Ports.ToHashSet().SetEquals(layout.Ports)) directory.SetLayout(layout);
        if (before.IsRedundant && !layout.IsRedundant)
            Console.Error.WriteLine("fabric: this chassis was redundant. Without --redundant it runs on the journal of mpu-0 alone.");
    }

    private static async Task AnnounceAsync(StateDirectory directory, string? file, Configuration? given, CancellationToken stop)
    {
        var running = await Announcement.AwaitAsync(directory, cards => cards.IsReady, stop);
        Announcement.OfIgnoredFile(directory, file, given, running);
        Announcement.OfMissingPorts(directory, running);
        Console.WriteLine($"The chassis is ready. Its command line: fabric cli --state {directory.Path}");
    }
}
