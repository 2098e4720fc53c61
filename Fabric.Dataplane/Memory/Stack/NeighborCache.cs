namespace Fabric.Dataplane.Memory.Stack;

/// <summary>
/// The MAC addresses of next hops, and the packets that wait for one. It has no timer: the packet that finds an entry
/// unanswered or old asks again. The times and the length of a queue are near Linux's.
/// </summary>
internal sealed class NeighborCache(TimeProvider time, bool isRouter)
{
    private const int MaxNeighbors = 4096, MaxWaiting = 101;

    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1), Patience = TimeSpan.FromSeconds(3), Fresh = TimeSpan.FromSeconds(30);

    // Oldest first.
    private readonly OrderedDictionary<(int Device, Address Address), Neighbor> neighbors = [];

    public void Send(IRoutedDevice device, Address nextHop, IpPacket packet)
    {
        // A tunnel's far end is its only neighbor, and needs no address.
        if (device.Name.IsTunnel || device.Name.IsMTunnel)
        {
            device.Transmit(device.Mac, packet);
            return;
        }

        var (neighbor, now) = (Ensure(device, nextHop), time.GetUtcNow());
        if (neighbor.Mac is { } mac) device.Transmit(mac, packet);
        else neighbor.Waiting.Enqueue((packet, now));
        if (neighbor.Waiting.Count > MaxWaiting) neighbor.Waiting.Dequeue();

        if (now < neighbor.AskAt) return;
        neighbor.AskAt = now + Retry;
        new NeighborMessage(IsQuestion: true, device.AddressTowards(nextHop), device.Mac, nextHop).Send(device, isRouter);
    }

    /// <summary>Answers a question about one of the host's addresses. Any other message only updates what is known.</summary>
    public void Hear(IRoutedDevice device, NeighborMessage message, bool isTargetOwn)
    {
        var isAsked = message.IsQuestion && isTargetOwn;
        if (isAsked)
            new NeighborMessage(IsQuestion: false, message.Target, device.Mac, message.Sender).Send(device, isRouter, message.SenderMac);
        if (!message.Sender.IsUnicast || !(isAsked || neighbors.ContainsKey((device.Device, message.Sender)))) return;

        var (neighbor, now) = (Ensure(device, message.Sender), time.GetUtcNow());
        (neighbor.Mac, neighbor.AskAt) = (message.SenderMac, now + Fresh);
        while (neighbor.Waiting.TryDequeue(out var waiting))
        {
            if (now - waiting.Since <= Patience) device.Transmit(message.SenderMac, waiting.Packet);
        }
    }

    public void Forget(IRoutedDevice device)
    {
        foreach (var key in neighbors.Keys.Where(key => key.Device == device.Device).ToList()) neighbors.Remove(key);
    }

    private Neighbor Ensure(IRoutedDevice device, Address address)
    {
        if (neighbors.TryGetValue((device.Device, address), out var known)) return known;
        if (neighbors.Count == MaxNeighbors) neighbors.RemoveAt(0);
        return neighbors[(device.Device, address)] = new();
    }

    private sealed class Neighbor
    {
        public MacAddress? Mac { get; set; }

        public DateTimeOffset AskAt { get; set; }

        public Queue<(IpPacket Packet, DateTimeOffset Since)> Waiting { get; } = [];
    }
}
