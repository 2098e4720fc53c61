using Fabric.Protocols.Msdp;
using Fabric.Protocols.Routing;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Msdp;

/// <summary>A <see cref="TestRouter"/> with MSDP peers on its ports 1, 2 and 3, whose sessions are all up.</summary>
internal static class MsdpRouter
{
    public static readonly Address[] Peers = [.. Enumerable.Range(1, 3).Select(port => Address.Parse($"10.0.{port}.2"))];

    /// <param name="lines">Typed in MSDP view, and parted by semicolons.</param>
    public static TestRouter With(string lines = "")
    {
        var router = new TestRouter(
            ["msdp", .. Peers.Select((peer, i) => $"peer {peer} connect-interface g1/0/{i + 1}"), .. lines.Split(';')]);
        foreach (var peer in Peers) router.Add(new MsdpSessionFact(peer, MsdpState.Established, default));
        return router;
    }

    public static KernelRouteFact Ospf(string prefix, params int[] ports) =>
        TestRouter.Kernel(prefix, RouteOrigin.Ospf, [.. ports.Select(port => (port, $"10.0.{port}.2"))]);
}
