using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Mtrace;

/// <summary>The text of an <c>mtrace</c> command: a line for each hop, or with <c>verbose</c> a paragraph.</summary>
internal static class TraceDisplay
{
    public static void Write(Page page, TraceResult trace)
    {
        var (via, port) = (trace.Group is { } group ? $"group {group}" : "RPF", trace.Port is { } number ? $", port {number}" : "");
        page.Add($"Mtrace from {(object?)trace.Source ?? "the RP"} to {trace.Destination} via {via}, {trace.MaxHops} hops at most{port}");
        page.Add("Querying full reverse path...");
        if (trace.IsHopByHop) page.Add("No reply. Switching to hop-by-hop...");
        page.Add();
        if (page.IsVerbose) WriteParagraphs(page, trace);
        else if (trace.Hops.Count > 0) WriteTable(page, trace);

        var last = trace.Hops.Count > 0 ? trace.Hops[^1] : null;
        var time = $"Round trip time {trace.RoundTripMs} ms.";
        page.Add(trace.End switch
        {
            TraceEnd.ReachedSource => $"Reached the source. {time}",
            TraceEnd.ReachedRp => $"Reached the RP. {time}",
            TraceEnd.HopLimit => $"Reached the hop limit. {time}",
            TraceEnd.Stopped => $"Stopped at hop {-trace.Hops.Count}: {last?.Code}. {time}",
            _ => $"No reply from hop {-trace.Hops.Count - 1}, {last?.Upstream ?? trace.Destination}.",
        });
    }

    private static void WriteTable(Page page, TraceResult trace)
    {
        var isIPv4 = trace.Destination.Family is Family.IPv4;
        string[] titles = isIPv4 ? ["Outgoing address", "Incoming address"] : ["Local address"];
        List<string[]> lines = [["Hop", .. titles, "Upstream router", "Protocol", "Packets", "Code"]];
        foreach (var (index, hop) in trace.Hops.Index())
        {
            object?[] addresses = isIPv4 ? [hop.Outgoing, hop.Incoming] : [hop.Incoming];
            object?[] cells = [-index - 1, .. addresses, hop.Upstream, hop.Protocol, hop.ChannelPackets, hop.Code];
            lines.Add([.. cells.Select(Text)]);
        }

        var widths = lines[0].Select((_, column) => lines.Max(line => line[column].Length)).ToList();
        foreach (var line in lines) page.Add(" " + string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))));
        page.Add();
    }

    private static void WriteParagraphs(Page page, TraceResult trace)
    {
        foreach (var (index, hop) in trace.Hops.Index())
        {
            page.Add($" {-index - 1} {Text(hop.Outgoing ?? hop.Incoming)}");
            if (hop.IncomingId is null) page.Add($"   Incoming interface address: {Text(hop.Incoming)}");
            else page.Add($"   Incoming interface ID: {hop.IncomingId}\n   Outgoing interface ID: {hop.OutgoingId}");
            page.Add($"   Previous-hop router address: {Text(hop.Upstream)}");
            page.Add($"   Input packet count on incoming interface: {Text(hop.InputPackets)}");
            page.Add($"   Output packet count on outgoing interface: {Text(hop.OutputPackets)}");
            page.Add($"   Total number of packets for this {(hop.CountsManySources ? "group" : "source-group pair")}: " +
                Text(hop.ChannelPackets));
            page.Add($"   Protocol: {Text(hop.Protocol)}");
            if (hop.UnicastProtocol is { } unicast) page.Add($"   Unicast protocol: {unicast}");
            page.Add($"   Source prefix length: {(hop.IsGroupState ? "group state" : Text(hop.PrefixLength))}");
            if (hop.TtlThreshold is { } threshold) page.Add($"   Forwarding TTL: {threshold}");
            page.Add($"   Forwarding code: {hop.Code}\n");
        }
    }

    private static string Text(object? value) => value is null ? "-" : $"{value}";
}
