using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory;
using Fabric.Dataplane.Table;

namespace Fabric.Tests.Dataplane.Memory;

public sealed class MemoryHostTests
{
    private static readonly InterfaceName Name = InterfaceName.Parse("GE1/0/1");

    private readonly MemoryHost host = new(TimeProvider.System);
    private readonly Recorder heard = new();
    private readonly MemoryPort port;
    private readonly IPlatform card;

    public MemoryHostTests()
    {
        port = host.AddPort(Name, new(2));
        card = host.Open(1, [Name]);
        card.Start(heard);
    }

    [Fact]
    public void A_port_has_carrier_only_while_it_is_enabled_and_plugged_in()
    {
        var changes = 0;
        host.InterfacesChanged += () => changes++;
        Assert.Equal(new(Name, 2, new(2), 1500, true), heard.Ports[Name]);

        card.SetInterface(Name, enabled: false, []);
        Assert.False(heard.Ports[Name].HasCarrier);
        port.Carrier = false;
        card.SetInterface(Name, enabled: true, []);
        Assert.False(heard.Ports[Name].HasCarrier);
        port.Carrier = true;
        card.SetInterface(Name, enabled: true, []);

        Assert.True(heard.Ports[Name].HasCarrier);
        Assert.Equal(4, changes);
    }

    [Fact]
    public void Only_the_routes_that_differ_are_reported()
    {
        host.Public.SetRoutes([Route("10.1.0.0/16", 1), Route("10.2.0.0/16", 1), Route("10.3.0.0/16", 1)]);
        heard.RouteChanges.Clear();

        host.Public.SetRoutes([Route("10.1.0.0/16", 1), Route("10.2.0.0/16", 5)]);

        Assert.Equal([("10.2.0.0/16", 1), ("10.3.0.0/16", 0)], heard.RouteChanges.Select(route => ($"{route.Prefix}", route.Hops.Count)));
    }

    [Fact]
    public void A_disposed_platform_changes_sends_and_hears_nothing()
    {
        card.Dispose();

        card.Forwarder.Epoch = 9;
        card.Forwarder.Apply([new(new(Name, Frames.Sample("IPv4")), [Replica.Punt])]);
        card.SetInterface(Name, enabled: false, []);
        card.SetRoute(Prefix.Parse("10.1.0.0/16"), 60, [new(2, Address.Parse("10.0.0.2"))]);
        host.Public.SetRoutes([Route("10.2.0.0/16", 1)]);

        Assert.False(card.Send(Name, new byte[60]));
        using var next = host.Open(1, [Name]);
        Assert.Equal((0, 0, 0, true), (next.Forwarder.Epoch, next.Forwarder.Keys.Count, next.InstalledRoutes().Count, port.Enabled));
        Assert.Empty(heard.Routes);
    }

    private static HostRoute Route(string prefix, uint metric) =>
        new(Prefix.Parse(prefix), RouteOrigin.Ospf, metric, [new(2, Address.Parse("10.0.0.2"))]);
}
