using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Pim;

/// <summary>The interface of Registers, which both families share. It is up while any interface runs PIM-SM.</summary>
internal static class RegisterTunnelDisplay
{
    public static Verb Tunnel => Displays.Show(
        Family.IPv4, "interface register-tunnel [ <number:0..0> ] [ brief [ description | down ] ]",
        "Show the interface by which Registers come and go", Rows, Write, StateParts.Counters).Or("tunnel [ <number:0..0> ]", "tunnel0");

    private static List<Row> Rows(RouterState state, Arguments filter)
    {
        var isUp = state.Facts.OfType<PimInterfaceFact>()
            .Any(fact => state.Settings.PimOn(fact.Interface, fact.Address.Family) is { IsDense: false });
        return isUp && filter.Has("down")
            ? []
            : [new(InterfaceName.RegisterTunnel, isUp, Sum(Counter.RegisterReceived), Sum(Counter.RegisterSent))];

        long Sum(Counter counter) => state.Readings.OfType<CounterReading>().Where(each => each.Counter == counter).Sum(each => each.Value);
    }

    private static void Write(Page page, List<Row> rows)
    {
        if (rows is not [var row])
        {
            page.Add("No interface matches.");
            return;
        }

        var state = row.IsUp ? "UP" : "DOWN";
        page.Add(page.Arguments.Has("brief")
            ? $"""
            Brief information on interfaces in route mode:
            Interface            Link Protocol Primary IP      Description
            {row.Interface.Brief,-20} {state,-4} {state,-8} --
            """
            : $"""
            {row.Interface}
            Current state: {state}
            Line protocol state: {state}
            Description: {row.Interface} Interface
            Input: {row.Received} packets
            Output: {row.Sent} packets
            """);
    }

    private sealed record Row(InterfaceName Interface, bool IsUp, long Received, long Sent);
}
