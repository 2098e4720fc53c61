namespace Fabric.Dataplane.Hosting;

/// <summary>A GRE or VXLAN tunnel as it is configured. <paramref name="Family"/> is that of its outer header.</summary>
internal sealed record TunnelDevice(InterfaceName Name, Family Family, Address? Source, Address? Destination)
{
    public bool IsShutdown { get; init; }

    public TunnelProtocol Protocol { get; init; } = TunnelProtocol.Gre;

    /// <summary>The most that its MTU may be. Without it, GRE's packets fit an Ethernet of the usual size, and VXLAN carries one.</summary>
    public int? Mtu { get; init; }

    /// <summary>An IP header, and the four bytes of RFC 2784 or the UDP, VXLAN and Ethernet headers of RFC 7348.</summary>
    public int Overhead => Family.Pick(20, 40) + (Protocol is TunnelProtocol.Gre ? 4 : 8 + 8 + 14);
}

/// <summary>The values are those of the outer IP header.</summary>
internal enum TunnelProtocol : byte
{
    Vxlan = 17,
    Gre = 47,
}

/// <summary>The device that the route to a tunnel's destination leaves by.</summary>
internal readonly record struct Way(int Device, int Mtu, bool IsTunnel = false);

/// <summary>A tunnel as a forwarder is to have it now. It has a way only while it is up.</summary>
internal sealed record TunnelRow(TunnelDevice Tunnel, TunnelState State, int Mtu, Way Way = default)
{
    public InterfaceName Name => Tunnel.Name;

    public bool IsUp => State is TunnelState.Up;

    /// <summary>
    /// What each packet's outer addresses are looked up in: both ends of each tunnel that is up, and under no name and no remote end,
    /// each source that is the host's. What is to any other address is left to the host, which may have tunnels of its own.
    /// </summary>
    public static Dictionary<(TunnelProtocol Protocol, Address Local, Address Remote), InterfaceName> EndsOf(IEnumerable<TunnelRow> rows)
    {
        Dictionary<(TunnelProtocol, Address, Address), InterfaceName> ends = [];
        foreach (var row in rows.Where(row => row.State is TunnelState.Up or TunnelState.NoRoute or TunnelState.Recursive))
        {
            var (protocol, local) = (row.Tunnel.Protocol, row.Tunnel.Source.GetValueOrDefault());
            ends[(protocol, local, default)] = InterfaceName.None;
            if (row.IsUp) ends[(protocol, local, row.Tunnel.Destination.GetValueOrDefault())] = row.Name;
        }

        return ends;
    }
}

/// <summary>The inner packets that have gone through a tunnel since it was created, and their IP bytes.</summary>
internal readonly record struct TunnelCounters(long PacketsIn, long BytesIn, long PacketsOut, long BytesOut);

internal sealed record TunnelStatus(InterfaceName Name, TunnelState State, TunnelCounters Counters);
