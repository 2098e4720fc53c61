using System.CommandLine;
using Fabric.Dataplane.Linux;
using Fabric.Node.Chassis;
using Fabric.Node.Hosts;
using Fabric.Node.Persistence;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric node</c>: one card, for a service manager to run and restart.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var (state, config, ports) = (ChassisOptions.State(), ChassisOptions.Config(), ChassisOptions.Ports());
        var chassis = ChassisOptions.ChassisFile();
        var role = new Option<string>("--role") { Description = "What the card is.", Required = true };
        var slot = new Option<int?>("--slot") { Description = "0 (the default) or 1 for an MPU; else that of the ports.", HelpName = "N" };
        var command = new Command("node", "Run one card. Stopping it leaves the forwarding table in place.")
        {
            role.AcceptOnlyFromAmong("mpu", "line-card"), slot, state, config, ports, chassis,
        };
        command.SetAction((parsed, stop) =>
        {
            var given = parsed.GetValue(ports) ?? [];
            var card = parsed.GetValue(role) is "mpu"
                ? CardId.Mpu(parsed.GetValue(slot) ?? 0)
                : CardId.LineCard(parsed.GetValue(slot) ?? given.Keys.Select(port => port.Slot).FirstOrDefault() ?? 1);
            if (card.Role is CardRole.Mpu) PostgresJournal.Configured();
            if (parsed.GetValue(chassis) is not { } path)
                return RunAsync(parsed.GetRequiredValue(state), card, parsed.GetValue(config), given, stop);
            return given.Count == 0
                ? RunAsync(parsed.GetRequiredValue(state), card, parsed.GetValue(config), ChassisFile.Read(path), stop)
                : throw new RefusedException($"With --chassis the ports are those of {path}. Leave out --port.");
        });
        return command;
    }

    /// <summary>The first card to start makes the state directory, and each line card adds its own ports to it.</summary>
    private static Task RunAsync(string state, CardId card, string? file, Dictionary<InterfaceName, string> ports, CancellationToken stop)
    {
        var configuration = ChassisOptions.ReadConfiguration(file);
        var found = StateDirectory.Find(state);
        found?.RefuseIfAcrossHosts();
        Check(found, card, ports);
        if (card.Role is CardRole.Mpu && found?.Startup is null && configuration is null) throw StateDirectory.Unconfigured(state);

        var directory = StateDirectory.FindOrCreate(state, new(IsRedundant: true, ports));
        if (ports.Count > 0) Plug(directory, card.Slot, ports);
        if (configuration is not null && !TrySeed(directory, configuration))
            _ = Task.Run(() => AnnounceAsync(directory, file, configuration, stop), stop);
        return NodeHost.RunAsync(directory, card, stop);
    }

    /// <summary>Each host has a state directory of its own, which holds that host's cards.</summary>
    private static Task RunAsync(string state, CardId card, string? file, ChassisFile chassis, CancellationToken stop)
    {
        var configuration = ChassisOptions.ReadConfiguration(file);
        var found = StateDirectory.Find(state);
        var ports = chassis.Cards.GetValueOrDefault(card)?.Ports.ToDictionary()
            ?? throw new RefusedException($"{chassis.Path} has no {card}. It has {string.Join(", ", chassis.Cards.Keys)}.");
        if (found is not null && (found.Id != $"{chassis.Id:x8}" || found.Layout.Listed is null))
            throw new RefusedException($"{state} is of another chassis than {chassis.Name}. Give another --state.");
        if (card.Role is CardRole.Mpu && found?.Startup is null && configuration is null) throw StateDirectory.Unconfigured(state);
        if (found is not null) Seat.RefuseIfTaken(found, [card.ToString()]);
        var roster = new Roster(chassis, card);
        if (chassis.Linked is not null && configuration is not null && FabricLinkRules.WhyNot(configuration.Settings) is { } reason)
            throw new RefusedException($"{file}: {reason}");
        if (ports.Count > 0) LinuxPlatform.Check(ports, $"{chassis.Id:x8}");
        if (ports.Count > 0 && chassis.Linked is { } linked) LinuxPlatform.CheckLink(card.Slot, linked, ports.Values);
        Transport.Check(chassis, card);

        var directory = StateDirectory.FindOrCreate(state, new(IsRedundant: true, ports) { Listed = [card] }, chassis.Id);
        directory.List([.. chassis.Cards.Keys]);
        if (ports.Count > 0) Plug(directory, card.Slot, ports);
        if (configuration is not null)
        {
            TrySeed(directory, configuration);
            _ = Task.Run(() => AnnounceAsync(directory, file, configuration, stop), stop);
        }

        return NodeHost.RunAsync(directory, card, stop, roster);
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
        if (layout.PortsOf(slot).ToHashSet().SetEquals(ports)) return;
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
