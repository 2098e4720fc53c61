namespace Fabric.Dataplane.Hosting;

/// <summary>A host's addresses and routes at one moment, as far as they carry tunnels.</summary>
internal interface IUnderlay
{
    /// <summary>Whether the address is on an interface that is up, and is no tunnel.</summary>
    bool Owns(Address address);

    /// <summary>Null unless the best route leaves by one of the chassis' interfaces.</summary>
    Way? WayTo(Address destination);
}

/// <summary>Decides, for the card that owns the tunnels, which are up, by which way, and with what MTU.</summary>
/// <param name="time">Times the hold.</param>
/// <param name="wake">Asks, on any thread, for another <see cref="Judge"/>.</param>
internal sealed class TunnelWatch(TimeProvider time, Action wake) : IDisposable
{
    /// <summary>
    /// How long a tunnel stays down after its route has led into a tunnel. Going down withdraws such a route,
    /// so without a hold it would come up and go down again without pause.
    /// </summary>
    public static readonly TimeSpan Hold = TimeSpan.FromSeconds(10);

    private const int EthernetMtu = 1500, LeastMtu = 1280;

    // A hold ends with any change to its tunnel.
    private readonly Dictionary<TunnelDevice, long> heldSince = [];
    private ITimer? timer;

    /// <summary>Null unless this card is the owner.</summary>
    public IReadOnlyList<TunnelDevice>? Owned { get; set; }

    /// <summary>As they were last judged.</summary>
    public IReadOnlyList<TunnelRow> Rows { get; private set; } = [];

    public IReadOnlyList<TunnelRow> Judge(IUnderlay underlay)
    {
        var over = heldSince.Where(held => time.GetElapsedTime(held.Value) >= Hold || Owned?.Contains(held.Key) is not true);
        foreach (var (tunnel, _) in over.ToList()) heldSince.Remove(tunnel);

        var wereUp = Rows.Where(row => row.IsUp).Select(row => row.Tunnel).ToHashSet();
        Rows = [.. (Owned ?? []).Select(tunnel => RowOf(tunnel, underlay))];
        foreach (var row in Rows.Where(row => row.State is TunnelState.Recursive && wereUp.Contains(row.Tunnel)))
            heldSince[row.Tunnel] = time.GetTimestamp();

        timer?.Dispose();
        timer = heldSince.Count == 0 ? null : time.CreateTimer(_ => wake(), null, UntilAHoldEnds(), Timeout.InfiniteTimeSpan);
        return Rows;
    }

    public void Dispose() => timer?.Dispose();

    private TimeSpan UntilAHoldEnds() =>
        TimeSpan.FromMilliseconds(Math.Max(1, Math.Ceiling((Hold - time.GetElapsedTime(heldSince.Values.Min())).TotalMilliseconds)));

    private TunnelRow RowOf(TunnelDevice tunnel, IUnderlay underlay)
    {
        var mtu = tunnel.Mtu ?? EthernetMtu - (tunnel.Protocol is TunnelProtocol.Gre ? tunnel.Overhead : 0);
        if (tunnel.IsShutdown) return new(tunnel, TunnelState.Shutdown, mtu);
        if (tunnel is not { Source: { } source, Destination: { } destination }) return new(tunnel, TunnelState.Incomplete, mtu);
        if (!underlay.Owns(source)) return new(tunnel, TunnelState.SourceDown, mtu);
        if (heldSince.ContainsKey(tunnel)) return new(tunnel, TunnelState.Recursive, mtu);
        return underlay.WayTo(destination) switch
        {
            null => new(tunnel, TunnelState.NoRoute, mtu),
            { IsTunnel: true } => new(tunnel, TunnelState.Recursive, mtu),

            // Below the least MTU the kernel would take IPv6 off the tunnel. What then does not fit the way is counted as too big.
            { } way => new(tunnel, TunnelState.Up, Math.Max(LeastMtu, Math.Min(mtu, way.Mtu - tunnel.Overhead)), way),
        };
    }
}
