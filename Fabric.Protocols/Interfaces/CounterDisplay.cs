using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Interfaces;

internal static class CounterDisplay
{
    public static Declaration Counters => Displays.Show(
        Family.IPv4,
        $"multicast counters [ interface <interface> | slot <slot:0..{InterfaceName.MaxSlot}> | drops ] *",
        "Show the packets received, sent and dropped by each line card, in both families",
        Rows,
        Write,
        StateParts.Counters);

    public static bool IsDrop(Counter counter) => counter >= Counter.Malformed;

    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from each in state.Readings.OfType<CounterReading>()
           where filter.Admits(each.Interface) && filter.Admits("slot", (long)each.Slot) && (IsDrop(each.Counter) || !filter.Has("drops"))
           group each.Value by (each.Slot, each.Interface, each.Protocol, each.Counter) into values
           let each = values.Key
           orderby each.Slot, each.Interface, each.Protocol, each.Counter
           select new Row(
               each.Slot,
               each.Interface.IsNone ? null : each.Interface,
               each.Protocol is Protocol.None ? null : each.Protocol,
               each.Counter,
               IsDrop(each.Counter),
               values.Sum()),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        page.Add(" Slot Interface           Protocol Counter                       Packets");
        foreach (var row in rows)
        {
            var protocol = row.Protocol is { } known ? Page.Name(known) : "-";
            var counter = (row.IsDrop ? "dropped: " : "") + Page.Name(row.Counter);
            page.Add($" {row.Slot,-4} {row.Interface?.Brief ?? "-",-19} {protocol,-8} {counter,-29} {row.Packets}");
        }
    }

    private sealed record Row(int Slot, InterfaceName? Interface, Protocol? Protocol, Counter Counter, bool IsDrop, long Packets);
}
