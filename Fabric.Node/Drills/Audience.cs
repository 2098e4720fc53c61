using Fabric.Node.Labs;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Drills;

/// <summary>Each stream that is reaching a host which has joined it, counted from the moment that this is made.</summary>
internal sealed class Audience
{
    private const int MostSamples = 400;
    private const int MostTallies = 4_000_000;

    private readonly LabRun run;
    private readonly TimeSpan began;
    private TimeSpan ended;
    private List<int> ends = [];

    public Audience(Lab lab, LabRun run)
    {
        (this.run, var network) = (run, run.Network);
        Viewers = network.Read(ledger => (
            from stream in ledger.Streams
            where stream.IsSending
            from host in lab.Hosts
            where host != stream.Sender && network.FilterOf(host, stream.Group).Admits(stream.Channel.Source)
            let reception = stream.At(host.Name)
            where run.Testbed.Now - reception.LastHeard <= TimeSpan.FromSeconds(1 / stream.Shape.Rate) + run.Testbed.InFlight
            select (host, reception)).ToList());
        began = network.Read(ledger =>
        {
            ledger.Mark();
            return run.Testbed.Now;
        });
    }

    public List<(LabHost Host, Reception Reception)> Viewers { get; }

    /// <summary>Ends the count, once the packets in flight could have arrived.</summary>
    public List<ChannelResult> Close()
    {
        (ended, ends) = run.Network.Read(_ => (run.Testbed.Now, Viewers.ConvertAll(viewer => viewer.Reception.Stream.Sent)));
        run.Until(() => Between(began, ended).Lost == 0, run.Testbed.InFlight);
        return run.Network.Read(_ => Viewers
            .Select((viewer, index) => new ChannelResult(viewer.Reception.Stream.Channel, viewer.Host.Name, Of(index, began, ended)))
            .ToList());
    }

    /// <summary>What became of the packets that were sent in that time.</summary>
    public Tally Between(TimeSpan from, TimeSpan to) =>
        run.Network.Read(_ => Tally.Sum(Enumerable.Range(0, Viewers.Count).Select(index => Of(index, from, to))));

    /// <summary>The whole count in equal parts, each long enough for ten packets.</summary>
    public List<TrafficSample> Samples()
    {
        var packets = Viewers.Sum(viewer => viewer.Reception.Stream.Shape.Rate) * (ended - began).TotalSeconds;
        var count = (int)Math.Clamp(Math.Min(packets / 10, MostTallies / Viewers.Count), 1, MostSamples);
        TimeSpan Edge(int index) => index == count ? ended : began + (ended - began) * index / count;
        return [.. Enumerable.Range(0, count).Select(i => new TrafficSample(Edge(i), Edge(i + 1), Between(Edge(i), Edge(i + 1))))];
    }

    private Tally Of(int index, TimeSpan from, TimeSpan to)
    {
        var (reception, stream) = (Viewers[index].Reception, Viewers[index].Reception.Stream);
        int NumberAt(TimeSpan at) => at >= ended ? ends[index] : Math.Clamp(stream.NumberAt(at), stream.Marked, ends[index]);
        return reception.Tally(from <= began ? stream.Marked : NumberAt(from), NumberAt(to));
    }
}
