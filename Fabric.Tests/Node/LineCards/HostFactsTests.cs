using Fabric.Dataplane.Hosting;
using Fabric.Node.LineCards;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Node.LineCards;

public sealed class HostFactsTests
{
    [Fact]
    public void A_hops_weight_reaches_the_route_and_stays_with_it_when_another_hop_is_down()
    {
        var (router, prefix) = (new TestRouter(), Prefix.Parse("20.0.0.0/8"));
        DeviceHop[] hops = [.. Enumerable.Range(1, 3).Select(n => new DeviceHop(n, Address.Parse($"10.0.{n}.2"), Weight: n * 2 - 1))];
        router.Apply([.. new HostFacts().Apply(new RoutesReported(null, [new(prefix, RouteOrigin.Ospf, 20, hops)], IsComplete: false))]);
        Assert.Equal([1, 3, 5], router.Topology.Routes.IPv4[prefix].Hops.Select(hop => hop.Weight));

        router.Add(TestRouter.Port(2, up: false));

        Assert.Equal([1, 5], router.Topology.Routes.IPv4[prefix].Hops.Select(hop => hop.Weight));
    }
}
