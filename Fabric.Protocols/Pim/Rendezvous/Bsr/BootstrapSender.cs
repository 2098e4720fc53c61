using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>Puts one zone's Bootstrap messages on the links that have neighbors and are not its border (RFC 5059, 3.4).</summary>
internal sealed class BootstrapSender(RouterContext router, ScopeZone zone)
{
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(1);

    private readonly HashSet<Bootstrap> forwarded = [];
    private Instant forgetsAt;

    private RendezvousSettings Settings => router.Settings.Pim[router.Family].Rendezvous;

    private IEnumerable<InterfaceName> Links => router.Topology.Multicast[router.Family]
        .Where(link => link.Value.Neighbors.Count > 0 && Crosses(router, zone, link.Key)).Select(link => link.Key).Order();

    public static bool Crosses(RouterContext router, ScopeZone zone, InterfaceName link) =>
        router.Settings.PimOn(link, router.Family) is { IsBsrBoundary: false, IsPassive: false } && !zone.EndsAt(link, router.Settings);

    public void Originate(Bootstrap message)
    {
        foreach (var link in Links) SendFitted(message, link);
    }

    public void Prime(Bootstrap message, InterfaceName link)
    {
        if (Links.Contains(link)) SendFitted(message with { IsNoForward = true }, link);
    }

    /// <summary>
    /// Whole, since its BSR may have been told not to fragment. A copy for a new neighbor goes on as an ordinary message, which the
    /// routers behind will check. Nothing goes twice in a second, or a loop in the routes would pass it round without end.
    /// </summary>
    public void Forward(Bootstrap message, InterfaceName from)
    {
        if (router.Now >= forgetsAt)
        {
            forwarded.Clear();
            forgetsAt = router.Now + Memory;
        }

        var onward = message with { IsNoForward = false };
        var reflects = Settings.ReflectsBootstraps && !message.IsNoForward;
        if (forwarded.Count >= RendezvousLimits.ForwardedFragments) router.Count(Counter.RateLimited);
        else if (forwarded.Add(onward))
        {
            foreach (var link in Links.Where(link => reflects || link != from)) Send(onward, link);
        }
    }

    private void SendFitted(Bootstrap message, InterfaceName link)
    {
        var room = router.Topology.Links[link].Mtu - Datagram.HeaderLength(router.Family, routerAlert: false);
        foreach (var fragment in Settings.FragmentsBootstraps ? BootstrapLayout.Fragments(message, room) : [message]) Send(fragment, link);
    }

    private void Send(Bootstrap message, InterfaceName link) =>
        router.Send(link, message.From(router.Topology.Multicast[router.Family][link].Address), Counter.BootstrapSent);
}
