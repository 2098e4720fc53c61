using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Tunnels;

/// <summary>A tunnel's part of <c>display interface</c>.</summary>
internal static class TunnelDisplay
{
    /// <summary>Asks the line cards only for a page that will show a tunnel, so that no other waits for them.</summary>
    public static Verb WithTunnels(this Verb display) => display with
    {
        Run = typed =>
        {
            var outcome = display.Run(typed);
            var isShown = (typed.Json || !typed.Arguments.Has("brief"))
                && typed.Running.Settings.Interfaces.Keys.Any(name => (name.IsTunnel || name.IsMTunnel) && typed.Arguments.Admits(name));
            return isShown ? outcome with { Display = outcome.Display! with { Parts = StateParts.Tunnels } } : outcome;
        },
    };

    public static Row Of(TunnelSettings tunnel, RouterSettings router, TunnelReading? reading) => new(
        tunnel.Family, tunnel.SourceIn(router), tunnel.SourceInterface.IsNone ? null : tunnel.SourceInterface, tunnel.Destination,
        reading?.State, reading is null ? null : new(reading.PacketsIn, reading.BytesIn),
        reading is null ? null : new(reading.PacketsOut, reading.BytesOut), tunnel.IsVxlan ? "UDP_VXLAN" : "GRE");

    public static void Write(Page page, Row row)
    {
        var from = row.SourceInterface is { } name ? $" ({name})" : "";
        page.Add($"Tunnel source {row.Source?.ToString() ?? "unknown"}{from}, destination {row.Destination?.ToString() ?? "unknown"}");
        page.Add($"Tunnel protocol/transport {row.Protocol}/{row.Transport.Pick("IP", "IPv6")}");
        if (WhyDown(row.State) is { } reason) page.Add($"Down because: {reason}");
        if (row.Input is { } input) page.Add($"Input: {input.Packets} packets, {input.Bytes} bytes");
        if (row.Output is { } output) page.Add($"Output: {output.Packets} packets, {output.Bytes} bytes");
    }

    private static string? WhyDown(TunnelState? state) => state switch
    {
        TunnelState.Incomplete => "it needs a source address and a destination",
        TunnelState.SourceDown => "the source is not an address of an interface that is up",
        TunnelState.NoRoute => "there is no route to the destination",
        TunnelState.Recursive => "the route to the destination leads into a tunnel",
        _ => null,
    };

    /// <summary>The state and the counts are null while no line card answers for the tunnel.</summary>
    internal sealed record Row(
        Family Transport, Address? Source, InterfaceName? SourceInterface, Address? Destination, TunnelState? State, Traffic? Input,
        Traffic? Output, string Protocol);

    internal sealed record Traffic(long Packets, long Bytes);
}
