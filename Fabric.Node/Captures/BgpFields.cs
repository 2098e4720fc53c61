using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Wire;

namespace Fabric.Node.Captures;

/// <summary>What <c>fabric decode</c> shows of a BGP message.</summary>
internal static class BgpFields
{
    public static Decoded Describe(BgpMessage message) => message switch
    {
        Open open => new("bgp-open", new { open.As, open.HoldTime, open.Id, Families = open.Families.Select(it => it.Keywords).ToList() }),
        Update update => new("bgp-update", new
        {
            Withdrawn = update.Withdrawn is [] ? null : update.Withdrawn.Select(Describe).ToList(),
            Announced = update.Announced is [] ? null : update.Announced.Select(Describe).ToList(),
            update.Flaw,
        }),
        Notification notification => new("bgp-notification", new { Code = notification.Text }),
        RouteRefresh refresh => new("bgp-route-refresh", new { Family = refresh.Family?.Keywords }),
        Fault fault => new(null, Error: fault.Reason),
        _ => new("bgp-keepalive"),
    };

    private static object Describe(Announcement routes) => new
    {
        Destinations = routes.Destinations.Select(Describe).ToList(),
        routes.Attributes.NextHop,
        routes.Attributes.Label,
        AsPath = $"{routes.Attributes.AsPath}",
        routes.Attributes.Med,
        routes.Attributes.LocalPreference,
        Targets = routes.Attributes.Targets.Select(target => $"{target}").ToList() is [_, ..] targets ? targets : null,
        routes.Attributes.Connector,
    };

    private static object Describe(Nlri nlri) => new
    {
        Family = nlri.Family.Keywords,
        Distinguisher = nlri.Family.IsOfProvider ? $"{nlri.Distinguisher}" : null,
        nlri.Prefix,
        Group = nlri.Safi is Safi.Mdt ? nlri.Group : (Address?)null,
    };
}
