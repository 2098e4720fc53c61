using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

internal static class ForwardingCommands
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var routing = family.Pick("multicast routing", "ipv6 multicast routing");
        yield return RoutingCommands.In(family)
            .Open(routing, "Enable multicast routing, without which no multicast protocol runs",
                View.OfProtocol(routing, family.Pick("mrib", "mrib6")), (all, _) => all with { IsMulticastEnabled = true })
            .Or(routing, family.Pick("multicast routing-enable", "multicast ipv6 routing-enable"));
        foreach (var display in ForwardingDisplay.Of(family)) yield return display;
    }
}
