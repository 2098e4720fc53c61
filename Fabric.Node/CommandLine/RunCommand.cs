using System.CommandLine;
using Fabric.Dataplane.Linux;
using Fabric.Node.Chassis;
using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric run</c>: a chassis on this host, in the foreground.</summary>
internal static class RunCommand
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    public static Command Create()
    {
        var (state, config, ports) = (ChassisOptions.State(), ChassisOptions.Config(), ChassisOptions.Ports());
        var redundant = new Option<bool>("--redundant") { Description = "Two MPUs and a line card for each slot, each a process." };
        var command = new Command("run", "Run a chassis on this host until Ctrl-C.") { redundant, config, state, ports };
        command.SetAction((parsed, stop) => RunAsync(
            parsed.GetRequiredValue(state), parsed.GetValue(config), new(parsed.GetValue(redundant), parsed.GetValue(ports) ?? []), stop));
        return command;
    }

    private static async Task RunAsync(string state, string? file, ChassisLayout layout, CancellationToken stop)
    {
        // Everything that can be refused is, before anything is made or changed.
        var configuration = ChassisOptions.ReadConfiguration(file);
        var found = StateDirectory.Find(state);
        if (found?.Startup is null && configuration is null) throw new RefusedException($"{state} has no configuration yet. Give one with --config.");
        if (found is not null) RefuseIfInUse(found);
        if (found is not null && layout.Ports.Count == 0) layout = layout with { Ports = found.Layout.Ports };
        LinuxPlatform.Check(layout.Ports, found?.Id);

        var directory = StateDirectory.FindOrCreate(state, layout);
        using var seat = new Seat(directory, Seat.Supervisor);
        var before = directory.Layout;
        ChassisEnd.RemoveFromKernel(directory, before.Slots.Where(slot => before.PortsOf(slot).Except(layout.Ports).Any() || !layout.Slots.Contains(slot)));
        directory.SetLayout(layout);
        var isSeeded = directory.Startup is null;
        if (isSeeded && configuration is not null) directory.SetStartup(configuration.Text);

        _ = Task.Run(() => AnnounceAsync(directory, isSeeded ? null : file, configuration, stop), stop);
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

    private static void RefuseIfInUse(StateDirectory directory)
    {
        var seats = directory.Layout.Cards.Select(card => card.ToString()).Prepend(Seat.Supervisor);
        if (seats.FirstOrDefault(seat => Seat.Read(directory, seat) is not null) is { } taken) throw Seat.InUse(directory, taken);
    }

    /// <summary>Says when the chassis is ready, and what about it the user may not expect.</summary>
    private static async Task AnnounceAsync(StateDirectory directory, string? ignoredFile, Configuration? given, CancellationToken stop)
    {
        while (!directory.Status().IsReady) await Task.Delay(Poll, stop);
        using var client = new ConsoleClient(directory.Path);
        if (client.TryExecute(new("", "display current-configuration")) is not { Ok: true, Output: var text }) return;
        var running = ConfigurationFile.Read(text).Configuration;
        if (ignoredFile is not null && !running.Equals(given))
        {
            await Console.Error.WriteLineAsync($"fabric: {ignoredFile} differs from the configuration stored in {directory.Path}, which is the one in use.");
        }

        foreach (var (port, _) in running.Settings.Interfaces.Where(each => each is { Key.IsPort: true, Value.IsRouted: true }))
        {
            if (!directory.Layout.Ports.ContainsKey(port)) await Console.Error.WriteLineAsync($"fabric: {port} has no --port, so it is down.");
        }

        Console.WriteLine($"The chassis is ready. Its command line: fabric cli --state {directory.Path}");
    }
}
