using Fabric.Dataplane.Hosting;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;

namespace Fabric.Node.LineCards;

/// <summary>
/// Derives the stand-ins of other hosts' ports from the port table, which outlives the process. Every host has a device for each
/// interface of the chassis, so that a new steward has only to give them their addresses.
/// </summary>
internal sealed class LinkProgrammer(IPlatform platform, IFabricLink link, Action<Action> attempt)
{
    private (RouterSettings? Settings, bool IsSteward) programmed;

    public void Update(RouterSettings settings, bool isSteward)
    {
        List<StandIn> all = [];
        foreach (var (name, row) in platform.Forwarder.Ports.Where(port => port.Key.IsPort && !port.Value.IsLocal))
        {
            var own = settings.OwnInterface(name);
            var addresses = isSteward ? Link.Of(name, own, new(name, row.Device, row.Mac, row.Mtu, HasCarrier: true))?.Subnets : null;
            all.Add(new(name, row.Mac, row.Mtu, own?.IsShutdown is not true, HasCarrier: row.Device != 0, [.. addresses ?? []]));
        }

        attempt(() => link.Keep(all, isSteward));
        var (before, wasSteward) = programmed;
        programmed = (settings, isSteward);
        if (isSteward || (ReferenceEquals(settings, before) && !wasSteward)) return;
        platform.Together(() =>
        {
            foreach (var name in settings.Interfaces.Keys.Union(before?.Interfaces.Keys ?? []).Where(name => !name.IsPort))
                attempt(() => platform.SetInterface(name, settings.OwnInterface(name) is { IsShutdown: false }, []));
        });
    }
}
