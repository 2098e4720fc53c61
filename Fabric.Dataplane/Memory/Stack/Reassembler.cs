using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>Puts fragments together in any order. A packet whose fragments overlap is given up (RFC 5722).</summary>
internal sealed class Reassembler(TimeProvider time)
{
    private const int MaxPackets = 256;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    // Oldest first.
    private readonly OrderedDictionary<(Address Source, Address Destination, byte Protocol, uint Id), Pieces> waiting = [];

    /// <summary>The whole packet, if this is one or completes one.</summary>
    public HostPacket? Add(IpPacket packet)
    {
        var content = packet.Content;
        if (packet.Fragment is not { } fragment) return content;
        while (waiting.Count > 0 && time.GetElapsedTime(waiting.GetAt(0).Value.Began) > Patience) waiting.RemoveAt(0);

        var key = (content.Source, content.Destination, content.Protocol, fragment.Id);
        if (!waiting.TryGetValue(key, out var pieces))
        {
            if (waiting.Count == MaxPackets) waiting.RemoveAt(0);
            waiting[key] = pieces = new(time.GetTimestamp());
        }

        var fits = pieces.TryAdd(fragment, content);
        var whole = fits ? pieces.Whole : null;
        if (!fits || whole is not null) waiting.Remove(key);
        return whole;
    }

    private sealed class Pieces(long began)
    {
        private readonly SortedList<int, HostPacket> parts = [];
        private int? length;
        private int received, reach;

        public long Began => began;

        public HostPacket? Whole =>
            received == length ? parts[0] with { Payload = [.. parts.Values.SelectMany(part => part.Payload)] } : null;

        public bool TryAdd(Fragment fragment, HostPacket part)
        {
            var (start, end) = (fragment.Offset, fragment.Offset + part.Payload.Length);
            if (parts.GetValueOrDefault(start)?.Payload.Length == part.Payload.Length) return true;
            if (start == end || parts.Any(other => other.Key < end && start < other.Key + other.Value.Payload.Length)) return false;
            if (!fragment.HasMore) length ??= end;
            parts.Add(start, part);
            (received, reach) = (received + part.Payload.Length, Math.Max(reach, end));
            return reach <= Math.Min(length ?? reach, ushort.MaxValue);
        }
    }
}
