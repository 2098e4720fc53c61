using System.CommandLine;
using Fabric.Dataplane.Linux;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric node</c>: one card, for a service manager to run and restart.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var (state, config, ports) = (ChassisOptions.State(), ChassisOptions.Config(), ChassisOptions.Ports());
        var role = new Option<string>("--role") { Description = "What the card is.", Required = true };
        var slot = new Option<int?>("--slot") { Description = "0 (the default) or 1 for an MPU; else that of the ports.", HelpName = "N" };
        var command = new Command("node", "Run one card. Stopping it leaves the forwarding table in place.")
        {
            role.AcceptOnlyFromAmong("mpu", "line-card"), slot, state, config, ports,
        };
        command.SetAction((parsed, stop) =>
        {
            var given = parsed.GetValue(ports) ?? [];
            var card = parsed.GetValue(role) is "mpu"
                ? CardId.Mpu(parsed.GetValue(slot) ?? 0)
                : CardId.LineCard(parsed.GetValue(slot) ?? given.Keys.Select(port => port.Slot).FirstOrDefault() ?? 1);
            return RunAsync(parsed.GetRequiredValue(state), card, parsed.GetValue(config), given, stop);
        });
        return command;
    }

    /// <summary>The first card to start makes the state directory, and each line card adds its own ports to it.</summary>
    private static Task RunAsync(string state, CardId card, string? file, Dictionary<InterfaceName, string> ports, CancellationToken stop)
    {
        var configuration = ChassisOptions.ReadConfiguration(file);
        var found = StateDirectory.Find(state);
        Check(found, card, ports);
        if (card.Role is CardRole.Mpu && found?.Startup is null && configuration is null) throw StateDirectory.Unconfigured(state);

        var directory = StateDirectory.FindOrCreate(state, new(IsRedundant: true, ports));
        if (ports.Count > 0) Plug(directory, card.Slot, ports);
        if (configuration is not null && !TrySeed(directory, configuration))
            _ = Task.Run(() => AnnounceAsync(directory, file, configuration, stop), stop);
        return NodeHost.RunAsync(directory, card, stop);
    }

    private static void Check(StateDirectory? found, CardId card, Dictionary<InterfaceName, string> ports)
    {
        if (ports.Keys.Where(port => CardId.LineCard(port.Slot ?? 0) != card).ToList() is [var foreign, ..])
            throw new RefusedException($"{foreign} is a port of line-card-{foreign.Slot}, and this is {card}.");

        var layout = found?.Layout ?? new(IsRedundant: true, ports);
        if (ports.Count == 0 && (!layout.Cards.Contains(card) || (found is null && card.Role is CardRole.LineCard)))
            throw new RefusedException($"This chassis has no {card}. MPUs are in slots 0 and 1, and a new line card needs a --port.");

        if (found is not null) Seat.RefuseIfTaken(found, layout.NodeOf(card).Select(each => each.ToString()));
        if (ports.Count > 0) LinuxPlatform.Check(ports, found?.Id);
    }

    private static void Plug(StateDirectory directory, int slot, Dictionary<InterfaceName, string> ports)
    {
        using var turn = directory.TakeTurn();
        var layout = directory.Layout;
        var others = layout.Ports.Where(port => port.Key.Slot != slot).ToList();
        if (others.Where(port => ports.ContainsValue(port.Value)).ToList() is [var (holder, device), ..])
            throw new RefusedException($"The device '{device}' is {holder}. Start line-card-{holder.Slot} without it first.");

        if (layout.PortsOf(slot).Except(ports).Any()) ChassisEnd.RemoveFromKernel(directory, [slot]);
        directory.SetLayout(layout with { Ports = others.Concat(ports).ToDictionary() });
    }

    private static bool TrySeed(StateDirectory directory, Configuration configuration)
    {
        using var turn = directory.TakeTurn();
        if (directory.Startup is not null) return false;
        directory.SetStartup(configuration.Text);
        return true;
    }

    private static async Task AnnounceAsync(StateDirectory directory, string? file, Configuration given, CancellationToken stop)
    {
        var running = await Announcement.AwaitAsync(directory, cards => cards.Any(card => card.State is CardState.Active), stop);
        Announcement.OfIgnoredFile(directory, file, given, running);
    }
}
