using Fabric.Node.CommandLine;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;

namespace Fabric.Node.Drills;

internal enum Fault
{
    Kill,
    Freeze,
    Partition,
}

/// <summary>What a drill is asked to do. Without a fault or a card, the seed draws one for each round.</summary>
internal sealed record DrillOptions
{
    public int Rounds { get; init; } = 1;

    public int Seed { get; init; } = LabOptions.DefaultSeed;

    public Fault? Fault { get; init; } = Drills.Fault.Kill;

    public CardName? Card { get; init; } = new(CardKind.ActiveMpu);

    /// <summary>By default, the lab's first redundant device.</summary>
    public string? Device { get; init; }

    /// <summary>How long a fault lasts at the least. By default it is long enough for a silence to be noticed.</summary>
    public TimeSpan Hold { get; init; } = TimeSpan.FromSeconds(3);

    public bool IsVirtual { get; init; }

    /// <summary>Whether line cards run undisturbed and no connection is cut.</summary>
    public bool OnlySignalsMpus => Fault is Drills.Fault.Kill or Drills.Fault.Freeze
        && Card?.Kind is CardKind.ActiveMpu or CardKind.StandbyMpu or CardKind.AllMpus;

    /// <exception cref="RefusedException">The lab has no such device or card, or the fault cannot be done to it.</exception>
    public LabDevice DeviceIn(LabPlan plan)
    {
        var device = plan.Devices.FirstOrDefault(each => Device is null ? each.Device.IsRedundant : each.Name == Device)
            ?? throw new RefusedException($"{plan.Lab.File} has no device {Device ?? "with 'chassis: redundant'"}.");
        if (!device.Device.IsRedundant) throw new RefusedException($"{device.Name} is not redundant. Give it 'chassis: redundant'.");
        if (Card is { Kind: CardKind.Slot, Slot: var slot } && !device.Layout(_ => "", default).Slots.Contains(slot))
            throw new RefusedException($"{device.Name} has no line card in slot {slot}.");
        return Card?.Kind is CardKind.All && Fault is Drills.Fault.Partition or null
            ? throw new RefusedException("A partition needs a card on each side. Give another --card, or --fault kill or freeze.")
            : device.Device;
    }
}
