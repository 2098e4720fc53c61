using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Fabric.Dataplane.Hosting;

namespace Fabric.Tests.Dataplane;

internal sealed record Punt(InterfaceName Port, PuntReason Reason, byte[] Frame);

/// <summary>Keeps what a platform reports, as a line card would.</summary>
internal sealed class Recorder : IPlatformListener
{
    public ConcurrentDictionary<InterfaceName, PortStatus> Ports { get; } = [];

    public ConcurrentDictionary<Prefix, HostRoute> Routes { get; } = [];

    public ConcurrentQueue<HostRoute> RouteChanges { get; } = [];

    public ConcurrentQueue<Punt> Punts { get; } = [];

    public ConcurrentQueue<string> Snooped { get; } = [];

    public ConcurrentQueue<HostPacket> Unicasts { get; } = [];

    /// <summary>Waits for something that another thread or the kernel will do. The limit only ends a test that has failed.</summary>
    public static void Eventually(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(30)), $"Never held: {text}");

    public void OnPort(PortStatus port) => Ports[port.Name] = port;

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete)
    {
        if (complete) Routes.Clear();
        foreach (var route in routes)
        {
            if (!complete) RouteChanges.Enqueue(route);
            if (route.Hops.Count == 0) Routes.TryRemove(route.Prefix, out _);
            else Routes[route.Prefix] = route;
        }
    }

    public void OnPunt(InterfaceName port, PuntReason reason, byte[] frame) => Punts.Enqueue(new(port, reason, frame));

    public void OnSnooped(InterfaceName bridge, InterfaceName port, int vlan, byte[] frame) =>
        Snooped.Enqueue($"{bridge}: {port} {vlan} {Convert.ToHexString(frame)}");

    public void OnUnicast(HostPacket packet) => Unicasts.Enqueue(packet);
}
