using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Steps;

/// <summary>Cuts some cards of a chassis off from the others, in the place of any earlier partition. With none, it heals.</summary>
internal sealed record PartitionStep(string Device, IReadOnlyList<CardName> Cards) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        var (chassis, side) = (run.Testbed.ChassisOf(Device), new HashSet<CardId>());
        foreach (var name in Cards)
        {
            if (run.Find(Device, name) is not [_, ..] cards) return new($"{Device} has such a card", chassis.Status().Summary);
            side.UnionWith(cards);
        }

        if (side.Count == chassis.Status().Count) return new("a card is left on the other side", "the step names them all");
        run.Testbed.Partition(Device, side);
        return null;
    }
}
