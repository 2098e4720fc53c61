using Fabric.Dataplane.Hosting;
using Fabric.Protocols;
using Fabric.Protocols.Tunnels;

namespace Fabric.Node.LineCards;

/// <summary>Gives the steward's platform the tunnels of the settings. The platform follows their routes, with or without an MPU.</summary>
internal sealed class TunnelProgrammer(IPlatform platform, Action<Action> attempt)
{
    private (bool IsSteward, ValueList<TunnelDevice> Tunnels)? programmed;

    public void Forget() => programmed = null;

    public void Update(RouterSettings settings, bool isSteward)
    {
        ValueList<TunnelDevice> tunnels =
        [
            .. from each in settings.Tunnels()
               select new TunnelDevice(each.Name, each.Tunnel.Family, each.Tunnel.SourceIn(settings), each.Tunnel.Destination)
               {
                   IsShutdown = settings.Interfaces[each.Name].IsShutdown,
                   Protocol = each.Tunnel.IsVxlan ? TunnelProtocol.Vxlan : TunnelProtocol.Gre,
                   Mtu = each.Tunnel.Mtu,
               },
        ];
        if (programmed == (isSteward, tunnels)) return;
        programmed = (isSteward, tunnels);
        attempt(() => platform.OwnTunnels(isSteward ? [.. tunnels] : null));
    }

    public IEnumerable<Reading> Read() => platform.Tunnels().Select(tunnel => new TunnelReading(
        tunnel.Name, tunnel.State, tunnel.Counters.PacketsIn, tunnel.Counters.BytesIn, tunnel.Counters.PacketsOut,
        tunnel.Counters.BytesOut));
}
