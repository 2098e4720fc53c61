using Fabric.Dataplane.Table;
using Fabric.Node.LineCards;
using Fabric.Protocols;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Msdp.Wire;

namespace Fabric.Node.Telemetry.Metrics;

/// <summary>The counters that the displays show, as metrics.</summary>
internal static class CounterPoints
{
    private const string Received = "Received", Sent = "Sent", In = "receive", Out = "transmit";

    public static IEnumerable<Point> Messages(string? vpn, IEnumerable<Reading> readings) => readings.SelectMany(reading => reading switch
    {
        CounterReading { Counter: var counter } each when !CounterDisplay.IsDrop(counter) && TypeOf(counter) is var (type, way) =>
            [Message(vpn, each, type, way, each.Value)],
        BgpReading bgp => Enum.GetValues<MessageType>().SelectMany(type => Both(
            vpn, bgp, type, bgp.Received.ElementAtOrDefault((int)type - 1), bgp.Sent.ElementAtOrDefault((int)type - 1))),
        MsdpReading msdp => Enum.GetValues<MsdpType>().SelectMany(type => Both(
            vpn, msdp, type, msdp.In.ByType.ElementAtOrDefault((int)type), msdp.Out.ByType.ElementAtOrDefault((int)type))),
        _ => [],
    });

    public static IEnumerable<Point> Drops(string? vpn, IEnumerable<Reading> readings) =>
        readings.SelectMany(IEnumerable<Point> (reading) => reading switch
        {
            CounterReading each when CounterDisplay.IsDrop(each.Counter) => [Drop(vpn, each, Page.Name(each.Counter), each.Value)],
            BgpReading bgp => [Drop(vpn, bgp, Page.Name(Counter.Malformed), bgp.Flawed)],
            MsdpReading msdp => [Drop(vpn, msdp, "discarded", msdp.In.Discarded)],
            _ => [],
        });

    /// <summary>A copy is counted by the card that made it, so each card has a part in the ports of the others.</summary>
    public static IEnumerable<Point> Traffic(CardPorts ports, int slot, RouterSettings settings) =>
        from name in settings.Interfaces.Keys
        where name.HasDevice && settings.Owns(name)
        let traffic = ports.Platform.Forwarder.TrafficOf(name)
        where name.Slot == slot || traffic != default(PortTraffic)
        from way in new[] { (Name: In, Count: traffic.Received), (Name: Out, Count: traffic.Sent) }
        select new Point(way.Count, ports.Vpn ?? Actors.VpnInstance.Public, $"{name}", way.Name) { Part = (slot, name, way.Name) };

    private static (string Type, string Way)? TypeOf(Counter counter) => (Page.Name(counter), $"{counter}") switch
    {
        var (name, whole) when whole.EndsWith(Received, StringComparison.Ordinal) => (name[..^(Received.Length + 1)], In),
        var (name, whole) when whole.EndsWith(Sent, StringComparison.Ordinal) => (name[..^(Sent.Length + 1)], Out),
        _ => null,
    };

    private static IEnumerable<Point> Both(string? vpn, Reading of, Enum type, long received, long sent) =>
        [Message(vpn, of, Page.Name(type), In, received), Message(vpn, of, Page.Name(type), Out, sent)];

    private static Point Message(string? vpn, Reading of, string type, string way, long count) =>
        new(count, ProtocolOf(of), type, way) { Part = (vpn, of.Key, type, way) };

    private static Point Drop(string? vpn, Reading of, string reason, long count) =>
        new(count, ProtocolOf(of), reason) { Part = (vpn, of.Key) };

    private static string ProtocolOf(Reading reading) => Page.Name(reading switch
    {
        BgpReading => Protocol.Bgp,
        MsdpReading => Protocol.Msdp,
        _ => reading.Protocol,
    });
}
