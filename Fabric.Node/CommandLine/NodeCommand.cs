using System.CommandLine;
using Fabric.Dataplane.Linux;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric node</c>: one card, for a service manager to run and restart.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var (state, config, ports) = (ChassisOptions.State(), ChassisOptions.Config(), ChassisOptions.Ports());
        var role = new Option<string>("--role") { Description = "What the card is.", Required = true }.AcceptOnlyFromAmong("mpu", "line-card");
        var slot = new Option<int?>("--slot") { Description = "0 or 1 for an MPU (default 0); for a line card, that of its ports.", HelpName = "N" };
        var command = new Command("node", "Run one card. Stopping it leaves the forwarding table in place.") { role, slot, state, config, ports };
        command.SetAction((parsed, stop) =>
        {
            var given = parsed.GetValue(ports) ?? [];
            var card = parsed.GetValue(role) is "mpu"
                ? CardId.Mpu(parsed.GetValue(slot) ?? 0)
                : CardId.LineCard(parsed.GetValue(slot) ?? given.Keys.FirstOrDefault().Slot ?? 1);
            return NodeHost.RunAsync(Prepare(parsed.GetRequiredValue(state), card, parsed.GetValue(config), given), card, stop);
        });
        return command;
    }

    /// <summary>The first card to start makes the state directory, and each line card adds its own ports to it.</summary>
    private static StateDirectory Prepare(string state, CardId card, string? file, Dictionary<InterfaceName, string> ports)
    {
        var configuration = ChassisOptions.ReadConfiguration(file);
        if (ports.Keys.Where(port => CardId.LineCard(port.Slot ?? 0) != card).ToList() is [var foreign, ..])
        {
            throw new RefusedException($"{foreign} is a port of line-card-{foreign.Slot}, and this is {card}.");
        }

        var found = StateDirectory.Find(state);
        if (!WithPorts(found?.Layout ?? new(IsRedundant: true, ports)).Cards.Contains(card))
        {
            throw new RefusedException($"This chassis has no {card}. MPUs are in slots 0 and 1, and a new line card needs a --port.");
        }

        if (found?.ReportOf(card) is not null && ports.Count > 0) throw Seat.InUse(found, card.ToString());
        if (ports.Count > 0) LinuxPlatform.Check(ports, found?.Id);
        var directory = StateDirectory.FindOrCreate(state, new(IsRedundant: true, ports));
        if (ports.Count == 0 && configuration is null) return directory;

        using var turn = directory.TakeTurn();
        if (ports.Count > 0 && directory.Layout.PortsOf(card.Slot).Except(ports).Any()) ChassisEnd.RemoveFromKernel(directory, [card.Slot]);
        directory.SetLayout(WithPorts(directory.Layout));
        if (directory.Startup is null && configuration is not null) directory.SetStartup(configuration.Text);
        else if (configuration is not null && configuration.Text != directory.Startup)
        {
            Console.Error.WriteLine($"fabric: {file} differs from the configuration saved in {directory.Path}. The stored configuration is the one in use.");
        }

        return directory;

        ChassisLayout WithPorts(ChassisLayout layout) =>
            ports.Count == 0 ? layout : layout with { Ports = layout.Ports.Where(port => port.Key.Slot != card.Slot).Concat(ports).ToDictionary() };
    }
}
