using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>A simulated machine's routes. The longest match with a live hop wins: a connected one, or else the lowest metric.</summary>
internal sealed class StackRoutes
{
    /// <summary>The routes that the cards have installed.</summary>
    public InstalledRouteSet Installed { get; } = new();

    /// <summary>The routes of an IGP.</summary>
    public IReadOnlyDictionary<Prefix, HostRoute> Learned { get; set; } = new Dictionary<Prefix, HostRoute>();

    /// <summary>The way to a destination by one of these devices. Of equal hops it is always the first.</summary>
    public (IRoutedDevice Device, Address NextHop)? Find(Address destination, IReadOnlyList<IRoutedDevice> devices)
    {
        var (connected, connectedLength) = Connected(destination, devices);
        for (var length = destination.Family.AddressBits; length > connectedLength; length--)
        {
            var prefix = new Prefix(destination.Masked(length), length);
            var (installed, learned) = (Installed.To(prefix), Learned.GetValueOrDefault(prefix));
            if (installed is null && learned is null) continue;
            var routes = new[] { installed, learned }.OfType<HostRoute>().OrderBy(route => route.Metric);
            foreach (var hop in routes.SelectMany(route => route.Hops))
            {
                if (hop is { Device: 0, Gateway.IsAny: true }) return null;
                var device =
                    hop.Device == 0 ? Connected(hop.Gateway, devices).Device : devices.FirstOrDefault(up => up.Device == hop.Device);
                if (device is not null) return (device, hop.Gateway.IsAny ? destination : hop.Gateway);
            }
        }

        return connected is null ? null : (connected, destination);
    }

    private static (IRoutedDevice? Device, int Length) Connected(Address address, IReadOnlyList<IRoutedDevice> devices) => devices
        .SelectMany(device => device.Addresses.Where(own => own.Contains(address)).Select(own => ((IRoutedDevice?)device, own.Length)))
        .DefaultIfEmpty((null, Length: -1))
        .MaxBy(match => match.Length);
}
