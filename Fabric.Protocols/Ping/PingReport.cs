using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Ping;

/// <summary>What one <c>ping</c> has seen, and its text.</summary>
internal sealed class PingReport(PingCommand command)
{
    private readonly List<double> times = [];

    /// <summary>The requests that have been answered or given up.</summary>
    public int Done { get; private set; }

    /// <summary>The address to send from, or why there is none.</summary>
    public (Address? Source, string? Refusal) SourceIn(Topology topology)
    {
        var (to, link) = (command.Destination, topology.Links.GetValueOrDefault(command.Interface));
        if (!command.Interface.IsNone && link is not { IsUp: true })
            return (null, $"{command.Interface} is not a routed interface that is up.");
        if (command.Source is { } given)
            return topology.OwnAddresses.Contains(given)
                ? (given, null)
                : (null, $"{given} is not the address of an interface that is up.");
        if (link is null && !topology.OwnAddresses.Contains(to) && topology.Routes[to.Family].Find(to) is null)
            return (null, $"No route leads to {to}.");
        var source = link is null ? topology.GlobalToward(to) : to.IsLinkLocal ? link.Speaker(to.Family) : topology.GlobalOn(link.Name, to);
        return (source, source is null ? $"There is no {to.Family} address to send from." : null);
    }

    public string Heading(Address source) => command.Json ? "" : command.Destination.Family.Pick(
        $"Ping {command.Destination} ({command.Destination}): {command.Size} data bytes, press CTRL_C to break\n",
        $"Ping6({command.Size} data bytes) {source} --> {command.Destination}, press CTRL_C to break\n");

    public string OnReply(int hopLimit, TimeSpan roundTrip)
    {
        times.Add(roundTrip.TotalMilliseconds);
        var (after, hops) = command.Destination.Family.Pick((':', "ttl"), (',', "hlim"));
        return Line($"{command.Size} bytes from {command.Destination}{after} icmp_seq={Done} {hops}={hopLimit} time={times[^1]:0.000} ms");
    }

    public string OnSilence() => Line("Request time out");

    public string Summary()
    {
        if (command.Json)
            return DisplayJson.Of(new { command.Destination, Transmitted = Done, Received = times.Count, RoundTripsMs = times });
        var text = $"\n--- {command.Destination.Family.Pick("Ping", "Ping6")} statistics for {command.Destination} ---\n"
            + $"{Done} packet(s) transmitted, {times.Count} packet(s) received, {100.0 * (Done - times.Count) / Done:0.0}% packet loss\n";
        if (times is []) return text;
        var mean = times.Average();
        var deviation = Math.Sqrt(times.Average(time => (time - mean) * (time - mean)));
        return $"{text}round-trip min/avg/max/std-dev = {times.Min():0.000}/{mean:0.000}/{times.Max():0.000}/{deviation:0.000} ms\n";
    }

    private string Line(string text)
    {
        Done++;
        return command.IsQuiet ? "" : text + '\n';
    }
}
