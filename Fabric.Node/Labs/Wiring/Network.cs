using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Node.Labs.Hosts;
using Fabric.Node.Simulation;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Wiring;

/// <summary>
/// A lab's cables and its hosts' traffic. In every testbed each frame crosses its cable here, so the runner counts what was
/// carried and never asks a device. In real time several threads call it, and <see cref="Gate"/> guards it all, the clock too.
/// </summary>
internal sealed class Network : IDisposable
{
    private const int MaxFramesInFlight = 250_000;
    private const IpProtocol IPv6Fragment = (IpProtocol)44;

    private readonly TimeSpan latency;
    private readonly List<Cable> cables;
    private readonly Dictionary<End, Plug> plugs;
    private readonly Dictionary<string, IHost> hosts = [];
    private readonly Dictionary<(string Host, Address Group), SourceFilter> filters = [];
    private readonly Ledger ledger = new();
    private DateTimeOffset captureStart;
    private int inFlight;

    /// <summary>Lays the lab's links, and a cable that leads nowhere for each host and port that is in none.</summary>
    public Network(Lab lab, IEnumerable<End> ports, Simulator clock, TimeSpan latency)
    {
        (Clock, this.latency) = (clock, latency);
        var loose = ports.Concat(lab.Hosts.Select(host => host.End)).Except(lab.Links.SelectMany(link => link));
        cables = [.. lab.Links.Concat(loose.Select(end => new[] { end })).Select((ends, index) => new Cable(index + 1, ends))];
        plugs = cables.SelectMany(cable => cable.Plugs).ToDictionary(plug => plug.End);
    }

    public Lock Gate { get; } = new();

    public Simulator Clock { get; }

    public IReadOnlyDictionary<End, Plug> Plugs => plugs;

    public RestartWatch Restarts { get; } = new();

    /// <summary>Shown each packet that leaves an end, with the gate held.</summary>
    public Action<End, Datagram, Sighting[]>? Tap { get; set; }

    public void Attach(LabHost host, IHost stack) => hosts[host.Name] = stack;

    /// <summary>Writes a file for each link, in which the clock's zero is <paramref name="start"/>.</summary>
    public void Capture(string directory, DateTimeOffset start)
    {
        captureStart = start;
        Directory.CreateDirectory(directory);
        foreach (var cable in cables.Where(cable => cable.Plugs.Length > 1))
        {
            var ends = cable.Plugs.Select(plug => plug.End.IsHost ? plug.End.Node : $"{plug.End.Node}_{plug.End.Port.Brief}");
            cable.Capture = new(Path.Combine(directory, $"{cable.Number}-{PcapFile.SafeName(string.Join('-', ends))}.pcap"));
        }
    }

    public void Join(LabHost host, GroupRange groups, SourceFilter filter) => Filter(host, groups, old => old.Joined(filter));

    public void Leave(LabHost host, GroupRange groups) => Filter(host, groups, _ => SourceFilter.Nothing);

    public SourceFilter FilterOf(LabHost host, Address group)
    {
        lock (Gate) return filters.GetValueOrDefault((host.Name, group), SourceFilter.Nothing);
    }

    public void Send(LabHost host, GroupRange groups, StreamShape shape)
    {
        using var _ = Gate.EnterScope();
        foreach (var (index, group) in groups.All.Index())
            ledger.Open(host, group).Start(Clock, hosts[host.Name], shape, (double)index / groups.Count);
    }

    public void Stop(LabHost host, GroupRange groups)
    {
        using var _ = Gate.EnterScope();
        foreach (var group in groups.All) ledger.Find(host, group)?.Stop();
    }

    public void SetLink(End end, LinkState state)
    {
        lock (Gate) plugs[end].Cable.SetState(plugs[end], state);
    }

    public void SetEnabled(End end, bool enabled)
    {
        lock (Gate) plugs[end].Cable.SetEnabled(plugs[end], enabled);
    }

    public void Mark()
    {
        using var _ = Gate.EnterScope();
        ledger.Mark();
        foreach (var plug in plugs.Values)
        {
            plug.Out.Clear();
            plug.In.Clear();
        }
    }

    public long Count(End end, Direction direction, Message message, GroupRange? groups)
    {
        lock (Gate) return (direction is Direction.Out ? plugs[end].Out : plugs[end].In).Count(message, groups);
    }

    /// <summary>Looks at streams and receptions while none of them changes.</summary>
    public T Read<T>(Func<Ledger, T> read)
    {
        lock (Gate) return read(ledger);
    }

    public void Transmit(End from, byte[] frame) => Transmit(plugs[from], frame);

    /// <summary>A frame leaves an end. It counts there even if the cable is cut, as it would in a capture on that port.</summary>
    public void Transmit(Plug from, byte[] frame)
    {
        using var _ = Gate.EnterScope();
        if (!from.HasCarrier) return;
        var packet = IpFrame.Parse(frame).Value;
        var sightings = (Reassembled(from, frame, packet) ?? packet) is { } whole ? FrameClassifier.Classify(whole) : [];
        from.Out.Add(sightings);
        if (packet is not null) Restarts.See(from.End, packet, sightings);
        if (packet is not null) Tap?.Invoke(from.End, packet, sightings);
        from.Cable.Capture?.Write(captureStart + Clock.Elapsed, frame);
        if (from.State is not LinkState.Up) return;

        if (++inFlight > MaxFramesInFlight)
            throw new PlatformException($"{MaxFramesInFlight} frames are in flight at once: the lab has a loop.");
        if (latency > TimeSpan.Zero) Clock.After(latency, () => Deliver(from, frame, packet, sightings));
        else Deliver(from, frame, packet, sightings);
    }

    public void Dispose()
    {
        using var _ = Gate.EnterScope();
        foreach (var cable in cables)
        {
            cable.Capture?.Dispose();
            cable.Capture = null;
        }
    }

    /// <summary>A packet that leaves an end in fragments counts once, with the last of them.</summary>
    private Datagram? Reassembled(Plug from, byte[] frame, Datagram? packet)
    {
        if (packet is { Protocol: not IPv6Fragment } || frame.Length < IpFrame.EthernetLength + 2) return null;
        if (IpPacket.Read(frame.AsSpan(DataPacket.IsUntagged(frame) ? 12 : 16)) is not { Fragment: not null } piece) return null;
        var whole = (from.Fragments ??= new(Clock)).Add(piece);
        return whole is null ? null : new(whole.Source, whole.Destination, (IpProtocol)whole.Protocol, whole.Payload);
    }

    private void Deliver(Plug from, byte[] frame, Datagram? packet, Sighting[] sightings)
    {
        inFlight--;
        foreach (var to in from.Cable.Plugs)
        {
            if (to == from || to.State is not LinkState.Up || !to.IsEnabled) continue;
            to.In.Add(sightings);
            if (to.End.IsHost && packet is not null) ledger.Hear(to.End.Node, frame, packet, Clock.Elapsed);

            // A host has no VLANs, and ignores a tagged frame.
            if (!to.End.IsHost || DataPacket.IsUntagged(frame)) to.Receive?.Invoke(frame);
        }
    }

    private void Filter(LabHost host, GroupRange groups, Func<SourceFilter, SourceFilter> change)
    {
        foreach (var group in groups.All)
        {
            // Taken for each group, so that traffic goes on during a long run of system calls.
            using var _ = Gate.EnterScope();
            var old = filters.GetValueOrDefault((host.Name, group), SourceFilter.Nothing);
            hosts[host.Name].SetFilter(group, filters[(host.Name, group)] = change(old));
        }
    }
}
